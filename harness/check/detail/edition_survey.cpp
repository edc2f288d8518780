#include "harness/check/detail/edition_survey.hpp"

#include <algorithm>

#include "harness/records/editions/editions.hpp"
#include "harness/support/error.hpp"
#include "harness/support/interrupt.hpp"

namespace northmark::check_detail {
namespace {

/// Ends early on an interrupt or a failure, both of which the check itself reports.
class SurveyedPackets final : public PacketSource {
public:
    explicit SurveyedPackets(PacketSource& packets) : packets_(packets) {}

    const Packet* next() override {
        try {
            return interrupted() ? nullptr : packets_.next();
        } catch (const Error&) {
            return nullptr;
        }
    }

private:
    PacketSource& packets_;
};

}  // namespace

std::vector<EditionChoice> survey_input(const RecordingInput& input, const RecordingOrigin& origin,
                                        const Catalog& catalog,
                                        const std::vector<EditionPin>& pins) {
    InputOptions options = origin.options;
    options.shard.reset();
    std::vector<std::string> paths;
    if (options.hex.empty() || input.name != "--hex") {
        options.hex.clear();
        paths.push_back(input.name);
    }
    const auto recording = open_recordings(paths, options);
    SurveyedPackets packets(*recording);
    Editions editions(catalog, pins);
    editions.survey(packets);
    return editions.choices();
}

std::vector<EditionPin> pins_of(std::span<const EditionChoice> choices) {
    std::vector<EditionPin> pins;
    for (const EditionChoice& choice : choices) {
        pins.push_back({choice.category, choice.source, choice.edition->version(),
                        choice.edition->definition().expansion});
    }
    return pins;
}

bool choose_alike(std::span<const EditionChoice> left, std::span<const EditionChoice> right) {
    return std::ranges::equal(left, right, {}, &EditionChoice::edition, &EditionChoice::edition);
}

}  // namespace northmark::check_detail
