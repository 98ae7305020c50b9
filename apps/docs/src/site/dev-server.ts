import type { Plugin } from "vitepress";

/** Fits Vite's development server to a site whose pages and packages lie outside its folder. */
export const devServer: Plugin = {
  name: "dev-server",

  // Vite would look for these beside the pages, and warn. They load well without being prebundled.
  configResolved({ optimizeDeps }) {
    optimizeDeps.include = optimizeDeps.include?.filter((name) => !name.startsWith("vitepress >"));
  },

  // A hot update of a rebuilt package would load a second copy of core beside the first.
  handleHotUpdate({ file, modules, server }) {
    if (modules.length === 0 || !/\/packages\/\w+\/dist\//.test(file)) return;
    server.ws.send({ type: "full-reload" });
    return [];
  },
};
