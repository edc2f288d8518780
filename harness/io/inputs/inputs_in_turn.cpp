#include "harness/io/inputs/input_set.hpp"

namespace northmark::io_detail {
namespace {

class InputsInTurn final : public InputSet {
public:
    InputsInTurn(std::vector<InputPlan> plans, const InputOptions& options)
        : InputSet(std::move(plans), options) {
        // A caller should hear of a useless input before it makes files or starts programs.
        if (input_count() != 0) {
            upcoming_ = open(0);
        }
    }

    const Packet* next() override {
        const Packet* packet = current_ ? current_->next() : nullptr;
        return packet != nullptr ? packet : start_next_input();
    }

    [[nodiscard]] std::shared_ptr<const Buffer> buffer_of(Bytes payload) const override {
        return current_ ? current_->buffer_of(payload) : nullptr;
    }

private:
    const Packet* start_next_input() {
        current_.reset();
        while (started_ < input_count()) {
            const std::uint32_t index = started_++;
            auto input = upcoming_ ? std::move(upcoming_) : open(index);
            if (const Packet* packet = first_packet(*input, index)) {
                current_ = std::move(input);
                return packet;
            }
        }
        finish();
        return nullptr;
    }

    std::unique_ptr<OpenInput> upcoming_;
    std::unique_ptr<OpenInput> current_;
    std::uint32_t started_ = 0;
};

}  // namespace

std::unique_ptr<Recording> read_in_turn(std::vector<InputPlan> plans, const InputOptions& options) {
    return std::make_unique<InputsInTurn>(std::move(plans), options);
}

}  // namespace northmark::io_detail
