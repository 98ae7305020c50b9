// A TypeDoc plugin. It asks for a comment on each field of a class or an interface. TypeDoc's own
// check would also ask for one on each field of an inline type, such as `{ ok: true }`.
import { Application, ReflectionKind } from "typedoc";

/** @param {Application} app */
export function load(app) {
  app.on(Application.EVENT_VALIDATE_PROJECT, (project) => {
    for (const field of project.getReflectionsByKind(ReflectionKind.Property)) {
      const signatures = field.type?.declaration?.signatures ?? [];
      const hasComment = [field, ...signatures].some((reflection) => reflection.hasComment());
      if (!hasComment && field.parent.kindOf(ReflectionKind.ClassOrInterface)) {
        app.logger.warn(`${field.getFriendlyFullName()} has no doc comment`);
      }
    }
  });
}
