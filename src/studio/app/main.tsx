import { render } from "preact";
import { takeToken } from "./api.js";
import { followVariantFile } from "./preview/pickers.js";
import { App } from "./shell/app.js";
import { connect } from "./shell/connect.js";
import { startTheme } from "./shell/theme.js";
import { startAddress } from "./state/address.js";
import { startSurveys } from "./state/failing.js";
import { startReviews } from "./state/reviews.js";
import { startSync } from "./state/sync.js";

takeToken();
// Pasting a new run's address into this tab changes only the hash, which loads no page.
addEventListener("hashchange", () => takeToken() && connect());
startTheme();
startSync();
startAddress();
startReviews();
startSurveys();
followVariantFile();
void connect();
render(<App />, document.getElementById("app") as HTMLElement);
