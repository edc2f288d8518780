#pragma once

#include <memory>

#include "harness/evaluate/report_reader.hpp"
#include "harness/io/recording.hpp"
#include "harness/records/selection/selection.hpp"

namespace northmark {

/// Takes the origins that the first 4 MiB of the files state.
void survey_origins(const std::vector<std::string>& paths, InputOptions options, Editions& editions,
                    ReportReader& reader);

/// A reference from a position log or a recording.
class ReferenceFile {
public:
    /// `catalog` must outlive this. `selection` applies to a recording.
    ReferenceFile(const std::string& path, const Catalog& catalog, std::vector<EditionPin> pins,
                  const Origins& origins, Selection selection);
    ReferenceFile(const ReferenceFile&) = delete;
    ReferenceFile& operator=(const ReferenceFile&) = delete;

    [[nodiscard]] TargetReports& reports() { return *reports_; }
    /// At the end: what could not be used, and doubts about editions.
    [[nodiscard]] std::vector<std::string> notes() const;

private:
    Editions editions_;
    ReportReader reader_;
    std::unique_ptr<Recording> recording_;
    std::unique_ptr<PacketSource> selected_;
    std::unique_ptr<TargetReports> reports_;
};

}  // namespace northmark
