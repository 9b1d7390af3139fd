import { accountPage } from "./pages/account.js";
import { comparePage } from "./pages/compare.js";
import { comparisonPage } from "./pages/comparison.js";
import { comparisonsPage } from "./pages/comparisons.js";
import { datasetPage } from "./pages/dataset.js";
import { datasetsPage } from "./pages/datasets.js";
import { editorPage } from "./pages/editor.js";
import { newStudyPage } from "./pages/new-study.js";
import { runPage } from "./pages/run.js";
import { runsPage } from "./pages/runs.js";
import { sideBySidePage } from "./pages/side-by-side.js";
import { signInPage } from "./pages/sign-in.js";
import { studiesPage } from "./pages/studies.js";
import { studyPage } from "./pages/study.js";
import { systemPage } from "./pages/system.js";
import { systemsPage } from "./pages/systems.js";
import { uploadPage } from "./pages/upload.js";
import { usersPage } from "./pages/users.js";
import { watchService } from "./parts/service.js";
import { startRouter } from "./router.js";
import { meetUser } from "./user.js";

if (location.pathname !== "/sign-in") await meetUser();
startRouter([
  [/^\/(?:systems\/?)?$/, systemsPage],
  [/^\/systems\/(\d+)\/?$/, systemPage],
  [/^\/systems\/(?:new|(\d+)\/edit)$/, editorPage],
  [/^\/datasets\/?$/, datasetsPage],
  [/^\/datasets\/(?:new|(\d+)\/append)$/, uploadPage],
  [/^\/datasets\/(\d+)\/?$/, datasetPage],
  [/^\/runs\/?$/, runsPage],
  [/^\/runs\/compare$/, sideBySidePage],
  [/^\/runs\/(\d+)\/?$/, runPage],
  [/^\/systems\/(\d+)\/study$/, newStudyPage],
  [/^\/studies\/?$/, studiesPage],
  [/^\/studies\/(\d+)\/?$/, studyPage],
  [/^\/comparisons\/?$/, comparisonsPage],
  [/^\/comparisons\/new$/, comparePage],
  [/^\/comparisons\/(\d+)\/?$/, comparisonPage],
  [/^\/sign-in$/, signInPage],
  [/^\/account$/, accountPage],
  [/^\/users$/, usersPage],
]);
watchService();
