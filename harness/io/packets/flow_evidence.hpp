#pragma once

#include <string_view>

#include "harness/io/blocks/block_recogniser.hpp"
#include "harness/io/recording.hpp"

namespace northmark::io_detail {

/// The payload of the ORADIS frame that `frames` opens with, if that is whole.
[[nodiscard]] std::optional<Bytes> oradis_payload(Bytes frames);

/// Whether a datagram is ORADIS frames, the first with blocks of a known category.
[[nodiscard]] bool is_oradis_datagram(const BlockRecogniser& recogniser, Bytes datagram);

/// What the datagrams of a UDP flow have shown so far. In doubt it leans towards ASTERIX: checking
/// other traffic gives an alarm that --filter ends, but skipping broken ASTERIX gives a false pass.
class FlowEvidence {
public:
    static constexpr unsigned sample_size = 16;

    /// `service` names the flow's well-known port, if it has one. Such a flow needs more proof.
    explicit FlowEvidence(std::string_view service) : service_(service) {}

    /// Takes a datagram uncut.
    void add(BlockRecogniser& recogniser, Bytes datagram, std::size_t missing, Wrapper wrapper);

    /// Whether further datagrams are not worth waiting for.
    [[nodiscard]] bool is_enough() const;

    [[nodiscard]] bool suggests_asterix() const;

    /// What else it is known to be, or "".
    [[nodiscard]] std::string_view other_kind() const;

private:
    void add_to_sample(BlockRecogniser& recogniser, Bytes datagram, std::size_t missing,
                       Wrapper wrapper);

    std::string_view service_;
    std::string_view content_kind_;
    bool is_proven_ = false;
    unsigned datagrams_ = 0;
    unsigned recognised_ = 0;
    unsigned at_least_weak_ = 0;
    unsigned at_least_near_ = 0;
    unsigned at_least_strong_ = 0;
};

}  // namespace northmark::io_detail
