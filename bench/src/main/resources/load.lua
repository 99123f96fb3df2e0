-- Sends prepared requests in turn and sorts the replies. Every side runs this same script.
-- Arguments: a file of requests, each ended by a form feed; "body" or "header"; the text that a
-- correct reply's body holds, or the name of the header that it has.

local requests, count, at = {}, 0, 0
local in_header, marker

-- Global, so that done() can read them from the thread.
correct, refused, wrong = 0, 0, 0

function init(args)
  local file = assert(io.open(args[1], "rb"))
  for text in file:read("*a"):gmatch("([^\f]+)\f") do
    count = count + 1
    requests[count] = text
  end
  file:close()
  in_header, marker = args[2] == "header", args[3]
end

function request()
  at = at % count + 1
  return requests[at]
end

function response(status, headers, body)
  if status == 200 and (in_header and headers[marker] or not in_header and body:find(marker, 1, true)) then
    correct = correct + 1
  elseif status == 401 then
    refused = refused + 1
  else
    wrong = wrong + 1
  end
end

local only_thread

function setup(thread)
  assert(only_thread == nil, "run wrk with one thread")
  only_thread = thread
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    "RESULT correct=%d refused=%d wrong=%d errors=%d micros=%d p50=%d p99=%d\n",
    only_thread:get("correct"), only_thread:get("refused"), only_thread:get("wrong"),
    errors.connect + errors.read + errors.write + errors.timeout,
    summary.duration, latency:percentile(50), latency:percentile(99)))
end
