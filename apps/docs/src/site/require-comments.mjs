// A TypeDoc plugin. It asks for a comment on each field of a class or an interface, and on each
// parameter of a function, method or constructor. TypeDoc's own check would also ask for them
// inside inline types, such as `{ ok: true }` and `(a: T, b: T) => boolean`.
import { Application, ReflectionKind } from "typedoc";

const CALLABLE = ReflectionKind.FunctionOrMethod | ReflectionKind.Constructor;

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

    for (const parameter of project.getReflectionsByKind(ReflectionKind.Parameter)) {
      const callable = parameter.parent.parent;
      const isInline = [callable, callable.parent].some(({ name }) => name === "__type");
      if (!parameter.hasComment() && callable.kindOf(CALLABLE) && !isInline) {
        app.logger.warn(`${callable.getFriendlyFullName()} has no @param for ${parameter.name}`);
      }
    }
  });
}
