#include "harness/scenario/file/keys.hpp"

#include "harness/scenario/expectations/kind.hpp"

namespace northmark::scenarios {

namespace {

KeySets with_expectations(KeySets sets) {
    for (const ExpectationKind& kind : expectation_kinds()) {
        sets["expectation"].push_back(kind.key);
        sets.insert(kind.keys.begin(), kind.keys.end());
    }
    return sets;
}

}  // namespace

const KeySets& key_sets() {
    // clang-format off
    static const KeySets sets = with_expectations({
        {"scenario", {"version", "name", "tags", "manual", "seed", "variables", "specs", "editions",
                      "channels", "ports", "system", "systems", "streams", "actions", "expect",
                      "search", "start_at", "duration", "timeout", "settle", "max_lateness",
                      "keep"}},
        {"channel", {"send", "listen", "address", "role", "container", "editions", "content",
                     "reconnect", "system"}},
        {"system", {"command", "env", "folder", "files", "ready", "exits", "grace"}},
        {"action", {"at", "kill", "stop", "start", "pause", "resume", "disconnect"}},
        {"ready", {"port", "log", "delay", "timeout"}},
        {"search", {"from", "to", "trial", "precision"}},

        {"stream", {"recording", "generate", "records", "to", "map", "at", "speed", "rate",
                    "max_gap", "loop", "pause", "restamp", "latency", "set", "cat", "source",
                    "where", "from", "until", "container", "skip_head", "skip_tail", "port",
                    "filter", "faults", "lines", "timed", "octets", "piece"}},
        {"generate", {"kind", "category", "targets", "duration", "rule", "seed", "start", "origin", "errors", "encounters"}},
        {"record", {"at", "cat", "items", "hex", "text"}},
        {"fault", {"loss", "duplicate", "reorder", "delay", "jitter", "outage", "clock_jump",
                   "truncate", "bit_flip", "split", "from", "until"}},

        {"expectation", {"name", "channel", "log", "system", "cat", "source", "where", "matches",
                         "from", "until"}},
    });
    // clang-format on
    return sets;
}

}  // namespace northmark::scenarios
