.PHONY: dist-python test-python-binding lint-python-binding freeze-bindings bench-python

dist-python: $(LIBRARY) ## leave a wheel for Python in dist/
	@$(NEED) wheel
	@rm -f dist/entrain-*.whl
	$(PYTHON) bindings/python/build_wheel.py dist $(LIBRARY) '$(VERSION)'

test: test-python-binding
test-python-binding: bin/entrain dist-python ## install the wheel outside the checkout, and test it
	@$(NEED) test-bindings
	$(PYTHON) -m pytest -q bindings/python/tests bindings/test_frozen.py

bench-python: bin/entrain dist-python ## measure the Python package's CPU time beside the program's
	@$(NEED) test-bindings
	@rm -rf build/python
	@$(PYTHON) -m zipfile -e dist/entrain-*.whl build/python
	@bash -c '. scripts/checks.sh && write_drums build/python/once.wav && sox build/python/{once,drums}.wav repeat 9'
	@PYTHONPATH=build/python $(PYTHON) - bin/entrain build/python/drums.wav <bindings/python/bench.py

# flake8 covers the binding along with all other Python.
lint: lint-python-binding
lint-python-binding: ## run mypy --strict on the Python binding
	@$(NEED) lint
	cd bindings/python && $(PYTHON) -m mypy

freeze: freeze-bindings
freeze-bindings: dist-python
	@$(NEED) test-bindings
	$(PYTHON) -m pytest -q bindings/test_frozen.py --freeze
