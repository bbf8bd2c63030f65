package f1ap

// KindsOfMessage lets a test make sure that it covers them all.
var KindsOfMessage = len(knownMessages)
