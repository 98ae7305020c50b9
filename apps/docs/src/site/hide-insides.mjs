// A TypeDoc plugin. It keeps the way that the source is laid out from showing in the reference.
import { Converter, ReflectionKind } from "typedoc";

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
      reflection.inheritedFrom = undefined;
      reflection.overwrites = undefined;
      reflection.implementationOf = undefined;
      if (reflection.kindOf(ReflectionKind.Class)) hideBase(reflection);
    }
  });
}

/** @param {import("typedoc").DeclarationReflection} reflection */
function hideBase(reflection) {
  if (reflection.extendedTypes?.every((base) => base.package !== "typescript")) {
    reflection.extendedTypes = undefined;
    reflection.typeHierarchy = undefined;
  }
}
