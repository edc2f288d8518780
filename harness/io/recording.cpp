#include "harness/io/recording.hpp"

#include "harness/io/inputs/input_set.hpp"

namespace northmark {
namespace {

std::unique_ptr<Recording> open_planned(std::vector<io_detail::InputPlan> plans,
                                        const InputOptions& options) {
    const std::size_t count = plans.size() + (options.hex.empty() ? 0 : 1);
    return options.merge_by_time && count > 1 ? io_detail::read_merged(std::move(plans), options)
                                              : io_detail::read_in_turn(std::move(plans), options);
}

}  // namespace

void Recording::report(const CaptureFinding& finding) {
    error_count_ += info(finding.rule).severity == Severity::error ? 1U : 0U;
    if (handler_) {
        handler_(finding);
    }
}

std::unique_ptr<Recording> open_recordings(const std::vector<std::string>& paths,
                                           const InputOptions& options) {
    std::vector<io_detail::InputPlan> plans;
    std::size_t position = 0;
    for (const std::string& path : paths) {
        for (const std::string& file : files_in({path})) {
            if (!options.shard || options.shard->takes(position++)) {
                plans.push_back({.name = file, .is_from_folder = file != path});
            }
        }
    }
    return open_planned(std::move(plans), options);
}

std::unique_ptr<Recording> open_recording_bytes(Bytes content, const InputOptions& options) {
    return open_planned({{.name = "the data", .content = content}}, options);
}

}  // namespace northmark
