import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { slug } from "github-slugger";
import { defineConfig } from "vitepress";
import { findDeadLinks } from "../src/site/dead-links.js";
import { devServer } from "../src/site/dev-server.js";
import { manualSidebar, topBar } from "../src/site/navigation.js";
import { unlinkRepositoryFiles } from "../src/site/repository-links.js";

const app = fileURLToPath(new URL("..", import.meta.url));
const manual = join(app, "../../docs");
const referenceSidebar = JSON.parse(
  readFileSync(join(manual, "reference/typedoc-sidebar.json"), "utf8"),
);

export default defineConfig({
  title: "Tendril",
  description: "Reactive data structures for TypeScript: a change costs what it changes.",
  lang: "en-GB",
  head: [["link", { rel: "icon", href: "/logo.svg" }]],
  srcDir: manual,
  outDir: "dist",
  // The reference's menu would otherwise be repeated in every page.
  metaChunk: true,
  themeConfig: {
    logo: { src: "/logo.svg", alt: "" },
    nav: topBar,
    sidebar: { "/": manualSidebar, "/reference/": referenceSidebar },
    outline: [2, 3],
    search: { provider: "local" },
  },
  markdown: {
    // One link to a heading must work both on the site and in the repository.
    anchor: { slugify: (heading) => slug(heading) },
    config: (markdown) => unlinkRepositoryFiles(markdown, manual),
  },
  vite: {
    plugins: [devServer],
    publicDir: join(app, "public"),
    // The pages are outside this app, where they would not find Vue.
    resolve: {
      alias: [{ find: /^vue(\/server-renderer)?$/, replacement: join(app, "node_modules/vue$1") }],
    },
    // The search index and the flights are large, and are loaded only when they are needed.
    build: { chunkSizeWarningLimit: 2800 },
  },
  buildEnd({ outDir }) {
    const dead = findDeadLinks(outDir);
    if (dead.length > 0) throw new Error(`The site has dead links:\n${dead.join("\n")}`);
  },
});
