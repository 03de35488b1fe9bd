return {
  { "delayed-response.sequence", "initiated-skipped" },
  { "delayed-response.sequence", "running-says-initiated" },
  { "delayed-response.sequence", "never-ends" },
  { "delayed-response.sequence", "dead-from-field-device" },
  { "delayed-response.result-given-once", "buffer-never-freed" },
  { "delayed-response.identity-meanwhile", "busy-while-delaying" },
  { "delayed-response.identity-meanwhile", "busy-while-delaying:21" },
  { "delayed-response.reads-meanwhile", "busy-while-delaying:7" },
  { "delayed-response.other-data", "repeat-not-compared" },
  { "delayed-response.other-command", "conflict-says-running" },

  { "delayed-response.secondary-master", "secondary-never-delayed" },
  { "delayed-response.other-master.*", "result-to-either-master" },
  { "delayed-response.unfetched-result", "busy-while-delaying:13" },

  { "delayed-response.cmd106.flush", "flush-keeps-buffer" },
  { "delayed-response.cmd106.idle", "action-counted:106" },
  { "delayed-response.cmd106.other-master", "flush-clears-both-masters" },

  { "delayed-response.reads-not-delayed", "delayed-where-not-allowed:13" },
  { "delayed-response.only-where-listed", "delayed-where-not-allowed" },
  { "delayed-response.cmd109.not-delayed", "delayed-where-not-allowed:109" },

  { "delayed-response.bridge.dead", "dead-says-device-error" },
  { "delayed-response.bridge.two-buffers", "bridge-results-crossed" },

  -- At 1200 bit/s the work is done before a second request arrives.
  { "delayed-response.running", "running-says-busy", link = "tcp" },
  { "delayed-response.cmd106.other-master", "flush-only-for-primary", link = "tcp" },
}
