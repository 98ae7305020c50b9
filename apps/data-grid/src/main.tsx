import { StrictMode } from "react";
import { createRoot } from "react-dom/client";

const root = createRoot(document.getElementById("app") as HTMLElement);

// Importing the app loads its data, which can fail.
import("./App").then(
  ({ App }) =>
    root.render(
      <StrictMode>
        <App />
      </StrictMode>,
    ),
  (error) => root.render(<p role="alert">The app could not start. {String(error)}</p>),
);
