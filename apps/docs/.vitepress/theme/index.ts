import { defineClientComponent, type Theme } from "vitepress";
import DefaultTheme from "vitepress/theme";
import "./style.css";

export default {
  extends: DefaultTheme,
  enhanceApp({ app }) {
    // Only the demo's page loads the flights.
    app.component(
      "FlightBoard",
      defineClientComponent(() => import("../../src/demo/FlightBoard.vue")),
    );
  },
} satisfies Theme;
