import { runPage } from "./pages/run.js";
import { runsPage } from "./pages/runs.js";
import { systemPage } from "./pages/system.js";
import { systemsPage } from "./pages/systems.js";
import { watchService } from "./parts/service.js";
import { startRouter } from "./router.js";

startRouter([
  [/^\/(?:systems\/?)?$/, systemsPage],
  [/^\/systems\/(\d+)\/?$/, systemPage],
  [/^\/runs\/?$/, runsPage],
  [/^\/runs\/(\d+)\/?$/, runPage],
]);
watchService();
