#include "harness/scenario/file/keys.hpp"

namespace northmark::scenarios {

const KeySets& key_sets() {
    // clang-format off
    static const KeySets sets{
        {"scenario", {"version", "name", "tags", "manual", "seed", "variables", "specs", "editions",
                      "channels", "system", "streams", "expect", "search", "start_at", "duration",
                      "timeout", "settle", "max_lateness", "keep"}},
        {"channel", {"send", "listen", "address", "role", "container", "editions"}},
        {"system", {"command", "env", "folder", "ready", "exits", "grace"}},
        {"ready", {"port", "log", "delay", "timeout"}},
        {"search", {"from", "to", "trial", "precision"}},

        {"stream", {"recording", "generate", "records", "to", "map", "at", "speed", "rate",
                    "max_gap", "loop", "pause", "restamp", "latency", "set", "cat", "source",
                    "where", "from", "until", "container", "skip_head", "skip_tail", "port",
                    "filter", "faults"}},
        {"generate", {"kind", "category", "targets", "duration", "rule", "seed", "start"}},
        {"record", {"at", "cat", "items", "hex"}},
        {"fault", {"loss", "duplicate", "reorder", "delay", "jitter", "outage", "clock_jump",
                   "truncate", "bit_flip", "from", "until"}},

        {"expectation", {"name", "channel", "cat", "source", "where", "from", "until", "conforms",
                         "count", "rate", "appears", "never", "order", "values", "period",
                         "latency", "loss", "carries", "same_as", "golden", "decodes", "alive",
                         "recovers", "exit_status", "peak_memory"}},
        {"conforms", {"profile", "strict", "min_coverage"}},
        {"count", {"min", "max"}},
        {"rate", {"min", "max", "each"}},
        {"appears", {"by"}},
        {"order", {"by", "per"}},
        {"value", {"near", "tolerance", "min", "max"}},
        {"period", {"every", "tolerance", "per"}},
        {"latency", {"from", "key", "cat", "source", "where", "p50", "p90", "p99", "max"}},
        {"loss", {"from", "key", "cat", "source", "where", "max"}},
        {"carries", {"from", "key", "cat", "source", "where", "fields", "tolerance"}},
        {"same_as", {"from", "key", "cat", "source", "where", "ignore", "tolerance"}},
        {"golden", {"recording", "key", "ignore", "tolerance"}},
        {"decodes", {"from", "adapter", "ignore", "tolerance", "rename"}},
        {"recovers", {"within", "after"}},
    };
    // clang-format on
    return sets;
}

}  // namespace northmark::scenarios
