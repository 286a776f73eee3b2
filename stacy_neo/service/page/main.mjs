// Starts the service's page.

import { Planner } from "./planner.mjs";

new Planner().update();
