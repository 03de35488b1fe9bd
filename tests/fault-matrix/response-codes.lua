local WITH_PROFILE = { "--profile", "example" }

return {
  { "response-codes.cmd*.valid", "status-not-filled-in:%1", except = { "response-codes.cmd0.valid" } },
  { "response-codes.cmd0.valid", "unlisted-code:0" },
  { "response-codes.cmd12.valid", "always-error:12:40" },
  { "response-codes.write-has-read", "unimplemented:54" },

  { "response-codes.cmd*.too-few", "length-off-by-one:%1", except = { "response-codes.cmd31.too-few" } },
  { "response-codes.cmd17.too-few", "stored-before-length-check" },
  { "response-codes.cmd17.too-few", "short-request-accepted" },
  { "response-codes.cmd17.too-few", "error-with-data" },
  { "response-codes.cmd17.too-few", "error-without-status" },
  { "response-codes.cmd17.too-few", "wrong-code" },
  { "response-codes.cmd17.too-few", "error-without-status-byte" },

  { "response-codes.cmd*.bad-*", "every-error-alike:%1", except = { "response-codes.cmd18.bad-date" } },
  { "response-codes.cmd18.bad-date", "bad-date-half-stored" },
  { "response-codes.cmd*.out-of-range", "every-error-alike:%1" },
  { "response-codes.cmd34.out-of-range", "value-not-checked" },
  { "response-codes.cmd59.out-of-range", "value-not-checked:59" },
  { "response-codes.cmd*.range-limits", "range-errors-swapped" },
  { "response-codes.cmd*.small-span", "value-not-checked:%1" },
  { "response-codes.multidrop", "multidrop-not-checked" },
  { "response-codes.multidrop", "multidrop-not-checked:68" },
  { "response-codes.not-fixed", "value-not-checked:46" },

  { "response-codes.write-protect.writes", "write-protect-forgotten" },
  { "response-codes.write-protect.reads", "write-protect-blocks-read" },
  { "response-codes.write-protect.off", "secondary-cannot-write" },
  { "response-codes.lock.writes", "lock-forgotten" },
  { "response-codes.lock.reads", "lock-blocks-read" },

  { "response-codes.reserved.one-byte", "reserved-command-used" },
  { "response-codes.reserved.extended", "reserved-command-used:65535" },
  { "response-codes.cmd31.too-few", "expansion-not-implemented" },
  { "response-codes.cmd31.low-number", "low-extended-number-runs", profile = "hart6" },
  { "response-codes.not-implemented.always", "unknown-command-checks-data" },

  { "response-codes.declared.too-few", "length-off-by-one:129", profile = "example", options = WITH_PROFILE },
  { "response-codes.declared.write-protect", "write-protect-forgotten:129", profile = "example",
    options = WITH_PROFILE },
}
