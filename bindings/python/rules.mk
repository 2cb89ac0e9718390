.PHONY: dist-python test-python-binding lint-python-binding freeze-bindings

dist-python: $(LIBRARY) ## leave a wheel for Python in dist/
	@$(NEED) wheel
	@rm -f dist/entrain-*.whl
	$(PYTHON) bindings/python/build_wheel.py dist $(LIBRARY) '$(VERSION)'

test: test-python-binding
test-python-binding: bin/entrain dist-python ## install the wheel outside the checkout, and test it
	@$(NEED) test-bindings
	$(PYTHON) -m pytest -q bindings/python/tests bindings/test_frozen.py

# flake8 covers the binding along with all other Python.
lint: lint-python-binding
lint-python-binding: ## run mypy --strict on the Python binding
	@$(NEED) lint
	cd bindings/python && $(PYTHON) -m mypy

freeze: freeze-bindings
freeze-bindings: dist-python
	@$(NEED) test-bindings
	$(PYTHON) -m pytest -q bindings/test_frozen.py --freeze
