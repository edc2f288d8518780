#pragma once

#include <map>
#include <vector>

#include "harness/evaluate/target_report.hpp"
#include "harness/geodesy/origins.hpp"
#include "harness/records/editions/editions.hpp"
#include "harness/records/role_columns.hpp"
#include "harness/support/packet.hpp"

namespace northmark {

/// Finds target reports in records by role, and brings their positions into WGS-84.
class ReportReader {
public:
    /// Without `needs_origins`, a source that has none is put at latitude and longitude 0.
    ReportReader(const Origins& origins, bool needs_origins);

    /// Appends the packet's target reports. Throws `Error` if one needs an origin that is not
    /// known.
    void read(const Packet& packet, Editions& editions, std::vector<TargetReport>& reports);
    /// As `read`, for one record that was captured at `captured`.
    void read(const Record& record, std::optional<CaptureTime> captured,
              std::vector<TargetReport>& reports);
    /// Takes only the origins that service messages state.
    void learn_origins(const Packet& packet, Editions& editions);

    /// What could not be used, as sentences about `whose` data it is.
    [[nodiscard]] std::vector<std::string> notes(std::string_view whose) const;

private:
    struct SourceFrame {
        LocalFrame frame;
        bool is_given = false;
    };

    RoleColumns& columns_for(const Edition& edition);
    void take(const RoleColumns& columns, const Row& row, std::optional<CaptureTime> captured,
              std::vector<TargetReport>& reports);
    void take_origin(const Row& row);
    std::optional<double> time_of(const Row& row, std::optional<CaptureTime> captured);
    std::optional<GeoPoint> point_of(const Row& row, Category category, bool is_on_surface);

    std::map<Source, SourceFrame> frames_;
    std::optional<LocalFrame> nominal_frame_;
    std::map<const Edition*, RoleColumns> columns_;
    RunningTime clock_;
    std::uint64_t undecodable_blocks_ = 0;
    std::uint64_t without_time_ = 0;
};

/// The target reports of a run of packets. All three must outlive this.
class RecordedReports final : public TargetReports {
public:
    RecordedReports(PacketSource& packets, Editions& editions, ReportReader& reader)
        : packets_(packets), editions_(editions), reader_(reader) {}

    const TargetReport* next() override;

private:
    PacketSource& packets_;
    Editions& editions_;
    ReportReader& reader_;
    std::vector<TargetReport> reports_;
    std::size_t given_ = 0;
    bool has_ended_ = false;
};

}  // namespace northmark
