// Paths are from the top of the checkout, where "make lint-js" runs ESLint.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "no-shadow": "error" } },
  { files: ["bindings/js/*.js", "bindings/js/test/**"], languageOptions: { globals: globals.nodeBuiltin } },
  { files: ["bindings/js/{src,page,test}/**", "stream/**"], languageOptions: { globals: globals.browser } },
  { files: ["bindings/js/src/capture.js"], languageOptions: { globals: globals.audioWorklet } },
  { files: ["stream/**"], languageOptions: { sourceType: "script" } },
];
