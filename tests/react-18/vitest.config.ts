import { mergeConfig } from "vitest/config";
import shared from "../../config/vitest.js";

export default mergeConfig(shared, {
  // Core and its tests then get React from this folder, not from their own.
  resolve: { dedupe: ["react", "react-dom"] },
  test: {
    include: ["../../packages/core/test/react*.test.ts"],
    env: { REACT_MAJOR: "18" },
  },
});
