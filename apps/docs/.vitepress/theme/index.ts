import { defineClientComponent, type Theme } from "vitepress";
import DefaultTheme from "vitepress/theme";
import "./style.css";

export default {
  extends: DefaultTheme,
  enhanceApp({ app }) {
    // Only a demo's own page loads its flights.
    app.component(
      "LinkedHistograms",
      defineClientComponent(() => import("../../src/demo/LinkedHistograms.vue")),
    );
    app.component(
      "FlightBoard",
      defineClientComponent(() => import("../../src/flight-board/FlightBoard.vue")),
    );
  },
} satisfies Theme;
