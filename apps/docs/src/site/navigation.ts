import type { DefaultTheme } from "vitepress";

export const topBar: DefaultTheme.NavItem[] = [
  { text: "Manual", link: "/getting-started", activeMatch: "^/(?!reference/|demo|$)" },
  { text: "Reference", link: "/reference/", activeMatch: "^/reference/" },
  { text: "Demo", link: "/demo" },
];

export const manualSidebar: DefaultTheme.SidebarItem[] = [
  {
    text: "Start here",
    items: [
      { text: "Getting started", link: "/getting-started" },
      { text: "Tutorial: a data grid", link: "/tutorial" },
      { text: "Live demo", link: "/demo" },
      { text: "Flight board", link: "/flight-board" },
      { text: "Coming from other libraries", link: "/coming-from" },
    ],
  },
  {
    text: "Guides",
    items: [
      { text: "Signals and effects", link: "/core" },
      { text: "Tables", link: "/tables" },
      { text: "Live views", link: "/views" },
      { text: "Ranges and pages", link: "/queries" },
      { text: "Caches", link: "/caches" },
      { text: "Queues", link: "/queues" },
      { text: "Events", link: "/events" },
      { text: "Properties", link: "/properties" },
      { text: "Models", link: "/models" },
      { text: "Editing and undo", link: "/editing" },
      { text: "React, Vue and Svelte", link: "/frameworks" },
      { text: "Persistence", link: "/persistence" },
      { text: "PostgreSQL", link: "/postgres" },
      { text: "Debugging", link: "/debugging" },
    ],
  },
  {
    text: "Recipes",
    items: [
      { text: "With tables", link: "/recipes/tables" },
      { text: "With queues", link: "/recipes/queues" },
      { text: "With events", link: "/recipes/events" },
      { text: "With properties", link: "/recipes/properties" },
      { text: "Across packages", link: "/recipes/across-packages" },
    ],
  },
  {
    text: "In depth",
    items: [
      { text: "Performance", link: "/performance" },
      { text: "Testing", link: "/testing" },
      { text: "Guarantees", link: "/guarantees" },
      { text: "Architecture", link: "/architecture" },
    ],
  },
];
