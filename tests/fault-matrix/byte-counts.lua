local WITH_PROFILE = { "--profile", "example" }

return {
  -- An answer that is too long only warns on HART 7, which may have added to it.
  { "byte-counts.cmd*.length", "byte-count-unset:%1", except = { "byte-counts.cmd0.length" },
    profile = { "hart6", "hart7", "iosystem" } },
  { "byte-counts.cmd0.length", "short-answer:0" },
  { "byte-counts.cmd13.length", "short-answer" },
  { "byte-counts.cmd1.length", "long-answer" },
  { "byte-counts.cmd12.length", "status-counted-twice", link = "tcp" },
  { "byte-counts.cmd1.length", "surplus-refused" },
  { "byte-counts.cmd35.length", "range-in-own-units" },
  { "byte-counts.cmd55.length", "status-not-filled-in:55" },
  { "byte-counts.cmd17.length", "exact-length-demanded:17" },
  { "byte-counts.cmd12.length", "exact-length-demanded" },
  { "byte-counts.cmd*.every-index", "index-not-echoed:%1", except = { "byte-counts.cmd105.every-index" } },
  { "byte-counts.cmd105.every-index", "index-not-echoed:105:10" },
  { "byte-counts.cmd3.every-mode", "fewer-variables-in-multidrop" },
  { "byte-counts.later-reads", "later-read-other-layout", profile = "profiles/located.lua", warns = true },
  { "byte-counts.declared.length", "short-answer:128", profile = "example", options = WITH_PROFILE },
  { "byte-counts.declared.surplus", "exact-length-demanded:130", profile = "example", options = WITH_PROFILE },
  { "byte-counts.cmd9.every-count", "short-form-zero-filled:9:8" },
  { "byte-counts.cmd33.every-count", "short-form-zero-filled" },
  { "byte-counts.cmd34.length", "surplus-echoed" },
}
