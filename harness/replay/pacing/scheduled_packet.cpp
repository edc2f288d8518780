#include "harness/replay/pacing/scheduled_packet.hpp"

namespace northmark {
namespace {

class DueTimeMerge final : public ScheduledSource {
public:
    explicit DueTimeMerge(std::vector<std::unique_ptr<ScheduledSource>> streams) {
        for (auto& stream : streams) {
            heads_.push_back({.source = std::move(stream)});
        }
    }

    bool next(ScheduledPacket& packet) override {
        Head* earliest = nullptr;
        for (Head& head : heads_) {
            if (head.state == State::empty) {
                head.state = head.source->next(head.packet) ? State::loaded : State::ended;
            }
            if (head.state == State::loaded &&
                (earliest == nullptr || head.packet.due < earliest->packet.due)) {
                earliest = &head;
            }
        }
        if (earliest == nullptr) {
            return false;
        }
        std::swap(packet, earliest->packet);
        earliest->state = State::empty;
        return true;
    }

private:
    enum class State : std::uint8_t { empty, loaded, ended };

    struct Head {
        std::unique_ptr<ScheduledSource> source;
        ScheduledPacket packet;
        State state = State::empty;
    };

    std::vector<Head> heads_;
};

}  // namespace

std::unique_ptr<ScheduledSource> merge_by_due_time(
    std::vector<std::unique_ptr<ScheduledSource>> streams) {
    return std::make_unique<DueTimeMerge>(std::move(streams));
}

}  // namespace northmark
