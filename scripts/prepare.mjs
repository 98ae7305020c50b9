// npm runs this when the repository is installed from a git URL, and gets all the packages as one.
// pnpm runs it after each install of the workspace, which has no use for that bundle.
import { execSync } from "node:child_process";

if (!process.env.npm_config_user_agent?.startsWith("pnpm/")) {
  execSync("tsup --config config/tsup-bundle.ts", { stdio: ["ignore", 2, 2] });
}
