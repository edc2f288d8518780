#pragma once

#include <memory>

#include "harness/io/network/receiver.hpp"
#include "harness/io/recording.hpp"

namespace northmark {

/// A feed that watches an interface. Its packets went the way of those in a capture file, so they
/// have no wrapper, and there are findings about the traffic.
class CaptureReceiver : public Receiver {
public:
    /// `read` and `finish` call it. Without one, findings that are errors count as drops.
    virtual void on_finding(Recording::FindingHandler handler) = 0;
    [[nodiscard]] virtual std::vector<SkippedTraffic> skipped() const = 0;
    [[nodiscard]] virtual std::vector<std::string> hints() const = 0;
};

/// As `open_receiver`, and a `CaptureReceiver` for `pcap://`. Only that one looks at `options`.
[[nodiscard]] std::unique_ptr<Receiver> open_feed(const NetworkAddress& address,
                                                  const InputOptions& options,
                                                  Framing framing = Framing::blocks);

}  // namespace northmark
