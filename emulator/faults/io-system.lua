-- Mistakes of I/O systems.

fault "bridge-flag-missing" {
  description = "An I/O system does not set the bridge flag in its identity",
  profile = "iosystem",
  command = { 0, 11, 21 },
  answer = function(answer) answer:clear_bits(8, 0x04) end,
}

fault "sub-device-list-shifted" {
  description = "Command 84 gives each sub-device the long tag of the I/O system",
  visible = false,
  profile = "iosystem",
  command = 84,
  exchange = function(request, device) return device:send(request):set(12, device:send(20, "").data) end,
}

fault "poll-gives-own-identity" {
  description = "Command 75 answers with the identity of the I/O system, whatever is at the address",
  profile = "iosystem",
  command = 75,
  exchange = function(request, device) return device:reply(request, 0, device:send(0, "").data) end,
}

fault "master-bit-not-corrected" {
  description = "Command 77 passes the master bit on as the host sent it",
  visible = false,
  profile = "iosystem",
  command = 77,
  answer = function(answer, request) answer:clear_bits(3, 0x80):set_bits(3, (request:u8(4) or 0) & 0x80) end,
}

fault "few-preambles-passed-on" {
  description = "Command 77 sends as few preambles as it is told, so the sub-device hears nothing",
  visible = false,
  profile = "iosystem",
  command = 77,
  exchange = function(request, device)
    return (request:u8(2) or 5) < 2 and device:reply(request, 35, "") or device:send(request)
  end,
}

fault "retry-count-unused" {
  description = "The I/O system retries twice, whatever command 88 has set",
  profile = "iosystem",
  command = 88,
  exchange = function(request, device)
    local answer = device:try(request)
    device:send(88, bytes(2))
    return answer
  end,
}

fault "retry-count-lost-at-restart" {
  description = "The retry count is back at 3 after a restart",
  profile = "iosystem",
  reset = function(device) device:send(88, bytes(3)) end,
}

fault "event-bit-ignored" {
  description = "Commands 101 and 102 overlook the bit that selects an event",
  visible = false,
  profile = "iosystem",
  command = { 101, 102 },
  exchange = function(request, device)
    return device:send(request:copy():clear_bits(0, 0x80)):set_u8(0, request:u8(0) or 0)
  end,
}

fault "last-channel-missing" {
  description = "Command 74 announces one channel more than the cards have",
  visible = false,
  profile = "iosystem",
  command = 74,
  answer = function(answer) answer:add(1, 1) end,
}
