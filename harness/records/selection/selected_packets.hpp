#pragma once

#include "harness/records/editions/editions.hpp"
#include "harness/records/selection/selection.hpp"

namespace northmark {

/// The packets that hold something selected, cut down to just that. A packet that loses nothing
/// is passed on as it is; in one that does, offsets no longer match the recording.
class SelectedPackets : public PacketSource {
public:
    /// `packets` and `editions` must outlive this.
    SelectedPackets(PacketSource& packets, Editions& editions, Selection selection)
        : packets_(packets), editions_(editions), selection_(std::move(selection)) {}

    const Packet* next() override;

private:
    void cut_down(Bytes payload);
    void cut_down(const Block& block, const Edition& edition);
    void keep(const Record& record, std::optional<Source>& source_in_force);

    PacketSource& packets_;
    Editions& editions_;
    Selection selection_;
    FieldRows rows_;
    Packet current_;
    Buffer kept_;
};

}  // namespace northmark
