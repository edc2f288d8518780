#pragma once

#include "harness/io/inputs/open_input.hpp"
#include "harness/io/inputs/progress_bar.hpp"

namespace northmark::io_detail {

/// An input that has not been opened.
struct InputPlan {
    std::string name;
    std::optional<Bytes> content;  ///< For one in memory; otherwise `name` is its path.
    bool is_from_folder = false;   ///< The user did not name it, so it need not be a recording.
};

/// What the ways of reading several inputs have in common. --hex counts as one more input.
class InputSet : public Recording {
public:
    InputSet(std::vector<InputPlan> plans, InputOptions options);

    [[nodiscard]] const std::vector<RecordingInput>& inputs() const final { return inputs_; }
    [[nodiscard]] bool can_reopen() const final;
    [[nodiscard]] std::vector<SkippedTraffic> skipped() const final { return notes_.skipped(); }
    [[nodiscard]] std::vector<std::string> hints() const final { return notes_.hints(); }

protected:
    [[nodiscard]] std::uint32_t input_count() const {
        return static_cast<std::uint32_t>(plans_.size());
    }
    [[nodiscard]] bool can_reopen(std::uint32_t index) const;

    /// Reports nothing. Throws `Error` if an input that the user named is no recording.
    [[nodiscard]] std::unique_ptr<OpenInput> open(std::uint32_t index);

    /// The time of an input's first packet, read in a way that leaves no trace.
    [[nodiscard]] std::optional<CaptureTime> peek_first_time(std::uint32_t index);

    /// The first packet of an input that was just opened, or null. Reports one that is no
    /// recording.
    const Packet* first_packet(OpenInput& input, std::uint32_t index);

    /// After the last packet. Throws `Error` if there was traffic, but no ASTERIX among it.
    void finish();

private:
    [[nodiscard]] std::string shown_name(std::uint32_t index) const;
    [[nodiscard]] std::unique_ptr<OpenInput> open_with(ReadContext context,
                                                       std::function<void(std::size_t)> on_read);

    InputOptions options_;
    std::string hex_text_;
    std::vector<InputPlan> plans_;
    std::vector<RecordingInput> inputs_;
    BlockRecogniser recogniser_;
    ReadingNotes notes_;
    ProgressBar progress_;
    bool has_found_packet_ = false;
};

[[nodiscard]] std::unique_ptr<Recording> read_in_turn(std::vector<InputPlan> plans,
                                                      const InputOptions& options);

[[nodiscard]] std::unique_ptr<Recording> read_merged(std::vector<InputPlan> plans,
                                                     const InputOptions& options);

}  // namespace northmark::io_detail
