// A file dropped on the first page goes to its analysis.
"use strict";

takeFiles((identifier) => location.assign(`/analyze?data=${identifier}`));
