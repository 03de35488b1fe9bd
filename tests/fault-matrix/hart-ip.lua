return {
  { "hart-ip.session.initiate", "host-type-not-repeated", link = "udp" },
  { "hart-ip.session.keep-alive", "keep-alive-with-body", link = "tcp" },
  { "hart-ip.session.close", "close-ignored", link = "udp", warns = true },
  { "hart-ip.session.required", "session-not-needed", link = "tcp", warns = true },
  { "hart-ip.session.short-initiate", "short-initiate-accepted", link = "tcp", warns = true },
  { "hart-ip.session.several", "answer-of-other-session", link = "tcp" },
  { "hart-ip.inactivity.ends-session", "session-never-expires", link = "tcp", warns = true },
  { "hart-ip.inactivity.keep-alive", "keep-alive-ignored", link = "tcp", warns = true },

  { "hart-ip.header.sequence", "sequence-15-bits", link = "tcp" },
  { "hart-ip.header.undefined-id", "undefined-id-accepted", link = "tcp", warns = true },
  { "hart-ip.token-passing.body", "frame-padded", link = "tcp" },
  { "hart-ip.token-passing.body", "header-status-unset", link = "tcp" },
  { "hart-ip.session.keep-alive", "version-unset", link = "tcp" },
  { "hart-ip.direct.agrees", "direct-entry-wrong", link = "tcp", warns = true },
  { "hart-ip.direct.agrees", "session-dropped", link = "tcp" },
  { "hart-ip.audit-log.layout", "audit-log-cut-short", link = "tcp", warns = true },
  { "hart-ip.tcp.*", "no-reassembly", link = "tcp", warns = true },

  { "hart-ip.subscription.read-back", "subscription-not-shown", link = "tcp", warns = true },
  { "hart-ip.publish.form", "publish-as-response", link = "tcp" },
  { "hart-ip.publish.only-subscribed", "publishes-to-all", link = "tcp", warns = true },
}
