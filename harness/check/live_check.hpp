#pragma once

#include "harness/check/check.hpp"

namespace northmark {

/// `check_packets` for packets that come one by one. It holds one batch of them at most.
class LiveCheck {
public:
    /// `catalog` must outlive it.
    LiveCheck(const std::string& name, const Catalog& catalog, CheckOptions options);
    LiveCheck(const LiveCheck&) = delete;
    LiveCheck& operator=(const LiveCheck&) = delete;
    ~LiveCheck();

    /// Lets a packet that is still to be taken help to detect the editions.
    void preview(const Packet& packet);
    void take(const Packet& packet);
    /// Checks what has been taken. Gives the first finding that fails the check, if there is one.
    [[nodiscard]] std::optional<ListedFinding> first_failure();
    /// Ends the check.
    [[nodiscard]] CheckResult result();

private:
    struct State;
    void check_batch();

    std::unique_ptr<State> state_;
};

}  // namespace northmark
