#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "harness/cli/command.hpp"
#include "harness/replay/pacing/schedule.hpp"
#include "harness/replay/rewriting/rewriter.hpp"
#include "harness/replay/routing/router.hpp"

namespace northmark::cli {

/// Where to send, when to send, and what to rewrite.
void declare_sending_options(po::options_description& options);

[[nodiscard]] ScheduleOptions schedule_options_from(const Arguments& arguments);
[[nodiscard]] std::optional<CaptureTime> start_time_from(const Arguments& arguments);

/// The start and the clock of restamping are left for the caller to set.
[[nodiscard]] RewriteOptions rewrite_options_from(const Arguments& arguments,
                                                  const Catalog& catalog);

/// The senders that --to and --map name, each opened once.
class ReplayDestinations {
public:
    explicit ReplayDestinations(const Arguments& arguments);

    [[nodiscard]] const RouteOptions& routing() const { return routing_; }

    /// Connects the TCP clients, and waits until each TCP server has a client.
    void await_peers() const;

    [[nodiscard]] std::vector<Sender*> senders() const;

    /// Where there are several, none may hold back the others from now on.
    void keep_independent();

private:
    Sender* open(const std::string& address);

    std::map<std::string, std::unique_ptr<Sender>> senders_;
    RouteOptions routing_;
};

}  // namespace northmark::cli
