import { defineConfig } from "vite";

/** No inline script or style, no eval, and no request but for the page's own files. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join("; ");

export default defineConfig({
  build: { assetsInlineLimit: 0 },
  preview: { host: "127.0.0.1", headers: { "Content-Security-Policy": POLICY } },
});
