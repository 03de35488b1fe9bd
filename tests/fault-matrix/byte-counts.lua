local WITH_PROFILE = { "--profile", "example" }

return {
  { "byte-counts.cmd*.length", "byte-count-unset:%1", except = { "byte-counts.cmd0.length" } },
  { "byte-counts.cmd0.length", "short-answer:0" },
  { "byte-counts.cmd13.length", "short-answer" },
  { "byte-counts.cmd1.length", "long-answer" },
  { "byte-counts.cmd*.surplus", "exact-length-demanded:%1" },
  { "byte-counts.cmd1.surplus", "surplus-refused" },
  { "byte-counts.cmd*.every-index", "index-not-echoed:%1",
    except = { "*.cmd105.*", "*.cmd107.*", "*.cmd108.*", "*.cmd109.*" } },
  { "byte-counts.cmd105.every-index", "index-not-echoed:105:10" },
  { "byte-counts.cmd107.every-index", "index-not-echoed:107:8" },
  { "byte-counts.cmd108.every-index", "index-not-echoed:108:2" },
  { "byte-counts.cmd109.every-index", "index-not-echoed:109:1" },
  { "byte-counts.cmd3.every-mode", "fewer-variables-in-multidrop" },
  { "byte-counts.later-reads", "later-read-other-layout", warns = true },
  { "byte-counts.declared.length", "short-answer:128", profile = "example", options = WITH_PROFILE },
  { "byte-counts.declared.surplus", "exact-length-demanded:130", profile = "example", options = WITH_PROFILE },
}
