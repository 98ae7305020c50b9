// A TypeDoc plugin. It keeps the reference to what users need.
import { Converter, ReflectionKind } from "typedoc";
import { MarkdownPageEvent } from "typedoc-plugin-markdown";

/** @param {import("typedoc").Application} app */
export function load(app) {
  // Users import `@tendril/core`, not `@tendril/core/index`.
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    const index = project.getChildByName("index");
    if (index) project.mergeReflections(index, project);
  });

  // Nor need they know which unexported base class holds a member.
  app.converter.on(Converter.EVENT_RESOLVE_END, ({ project }) => {
    for (const reflection of project.getReflectionsByKind(ReflectionKind.All)) {
      if (reflection.name === "[toStringTag]") project.removeReflection(reflection);
      // Such as that of `Error`, which users have no reason to call and we cannot describe.
      if (isBuiltInConstructor(reflection)) project.removeReflection(reflection);
      reflection.inheritedFrom = undefined;
      reflection.overwrites = undefined;
      reflection.implementationOf = undefined;
      if (reflection.kindOf(ReflectionKind.Class)) hideBase(reflection);
    }
  });

  // A table of type parameters with no bound and no second column only repeats the signature.
  app.renderer.on(MarkdownPageEvent.END, (page) => {
    const table = /^#+ Type Parameters\n\n\| Type Parameter \|\n(\|.*\n)+/gm;
    page.contents = page.contents.replace(table, (text) => (text.includes("extends") ? text : ""));
  });
}

/** @param {import("typedoc").DeclarationReflection} reflection */
function isBuiltInConstructor(reflection) {
  if (!reflection.kindOf(ReflectionKind.Constructor)) return false;
  return reflection.signatures.every(
    (signature) =>
      reflection.project.getSymbolIdFromReflection(signature)?.packageName === "typescript",
  );
}

/** @param {import("typedoc").DeclarationReflection} reflection */
function hideBase(reflection) {
  if (reflection.extendedTypes?.every((base) => base.package !== "typescript")) {
    reflection.extendedTypes = undefined;
    reflection.typeHierarchy = undefined;
  }
}
