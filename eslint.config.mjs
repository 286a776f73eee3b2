import js from "@eslint/js";
import globals from "globals";

const UNBUNDLED = "bundle.py joins only named imports and exported declarations.";

export default [
  // The plain scripts are not modules, and are not checked.
  { ignores: ["**/*.js", ".*/", "build/", "dist/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["stacy_neo/**/*.mjs"],
    rules: {
      "no-undef": "off", // TypeScript checks this, and knows the globals of the plain scripts
      "no-restricted-syntax": [
        "error",
        ...[
          "ExportDefaultDeclaration",
          "ExportAllDeclaration",
          "ExportSpecifier",
          "ExportNamedDeclaration > VariableDeclaration[kind!='const']",
          "ImportDefaultSpecifier",
          "ImportNamespaceSpecifier",
          "ImportExpression",
        ].map((selector) => ({ selector, message: UNBUNDLED })),
      ],
    },
  },
  { files: ["tests/**/*.mjs"], languageOptions: { globals: globals.node } },
];
