#include "harness/evaluate/reference_file.hpp"

#include "harness/evaluate/position_log.hpp"
#include "harness/records/selection/selected_packets.hpp"
#include "harness/support/error.hpp"
#include "reports/model/wording.hpp"

namespace northmark {

void survey_origins(const std::vector<std::string>& paths, InputOptions options, Editions& editions,
                    ReportReader& reader) {
    constexpr std::uint64_t surveyed_octets = std::uint64_t{4} << 20;
    options.progress = false;
    const auto recording = open_recordings(paths, options);
    std::uint64_t octets = 0;
    while (const Packet* packet = octets < surveyed_octets ? recording->next() : nullptr) {
        reader.learn_origins(*packet, editions);
        octets += packet->payload.size();
    }
}

ReferenceFile::ReferenceFile(const std::string& path, const Catalog& catalog,
                             std::vector<EditionPin> pins, const Origins& origins,
                             Selection selection)
    : editions_(catalog, std::move(pins)), reader_(origins, true) {
    if (is_position_log(path)) {
        if (!selection.admits_all_records()) {
            throw Error("only a reference that is a recording can be selected from");
        }
        reports_ = open_position_log(path);
        return;
    }
    const InputOptions options{.merge_by_time = files_in({path}).size() > 1, .catalog = &catalog};
    recording_ = open_recordings({path}, options);
    if (recording_->can_reopen()) {
        editions_.survey(*open_recordings({path}, options), Editions::surveyed_octets);
        survey_origins({path}, options, editions_, reader_);
    }
    selected_ = std::make_unique<SelectedPackets>(*recording_, editions_, std::move(selection));
    reports_ = std::make_unique<RecordedReports>(*selected_, editions_, reader_);
}

std::vector<std::string> ReferenceFile::notes() const {
    std::vector<std::string> notes = reader_.notes("reference");
    if (recording_ && recording_->error_count() != 0) {
        notes.push_back("The reference is damaged in " +
                        counted(recording_->error_count(), "place"));
    }
    for (const std::string& warning : edition_warnings(editions_.choices())) {
        notes.push_back("In the reference, " + warning);
    }
    return notes;
}

}  // namespace northmark
