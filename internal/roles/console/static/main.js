// Starts the page. Each of these modules binds itself to its part of index.html.

import "./air/inspector.js";
import "./air/timeline.js";
import "./forms/alert.js";
import "./forms/files.js";
import "./forms/session.js";
import "./header.js";
import "./lists/alerts.js";
import "./lists/phones.js";
import "./lists/sessions.js";
import "./map/keys.js";
import "./map/pointer.js";
import "./map/toolbar.js";
import { startPolling } from "./core/lab.js";

startPolling();
