import { GlobalRegistrator } from "@happy-dom/global-registrator";

// React DOM looks for a document as it loads, so this module must be imported before it.
GlobalRegistrator.register();
globalThis.IS_REACT_ACT_ENVIRONMENT = true;
