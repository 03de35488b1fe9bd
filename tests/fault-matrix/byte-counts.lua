local WITH_PROFILE = { "--profile", "example" }

return {
  { "byte-counts.cmd*.length", "byte-count-unset:%1", except = { "byte-counts.cmd0.length" } },
  { "byte-counts.cmd0.length", "short-answer:0" },
  { "byte-counts.cmd13.length", "short-answer" },
  { "byte-counts.cmd1.length", "long-answer" },
  { "byte-counts.cmd1.length", "surplus-refused" },
  { "byte-counts.cmd17.length", "exact-length-demanded:17" },
  { "byte-counts.cmd12.length", "exact-length-demanded" },
  { "byte-counts.cmd*.every-index", "index-not-echoed:%1", except = { "byte-counts.cmd105.every-index" } },
  { "byte-counts.cmd105.every-index", "index-not-echoed:105:10" },
  { "byte-counts.cmd3.every-mode", "fewer-variables-in-multidrop" },
  { "byte-counts.later-reads", "later-read-other-layout", warns = true },
  { "byte-counts.declared.length", "short-answer:128", profile = "example", options = WITH_PROFILE },
  { "byte-counts.declared.surplus", "exact-length-demanded:130", profile = "example", options = WITH_PROFILE },
}
