#include "harness/records/role_columns.hpp"

#include "harness/records/units.hpp"

namespace northmark {

namespace {

std::vector<Column> columns_by_role(const Edition& edition, const std::vector<Column>& more) {
    std::vector<Column> columns(1);
    for (std::size_t role = 1; role < role_count; ++role) {
        columns.push_back(Column::of(edition, static_cast<Role>(role)));
    }
    columns.insert(columns.end(), more.begin(), more.end());
    return columns;
}

}  // namespace

RoleColumns::RoleColumns(const Edition& edition, const std::vector<Column>& more)
    : reader_(edition, columns_by_role(edition, more), metric_factor),
      kind_without_type_(edition.fields_with(Role::message_type).empty()
                             ? MessageKind::target_report
                             : MessageKind::other),
      is_of_surface_(is_surface_category(edition)) {
    for (const Field* field : edition.fields_with(Role::message_type)) {
        for (const Code& code : field->structure->codes) {
            for (std::uint64_t raw = code.first; raw <= code.last && raw < kinds_.size(); ++raw) {
                kinds_[raw] = code.kind;
            }
        }
    }
}

bool is_surface_category(const Edition& edition) {
    constexpr double longest_reach = 50'000;
    const auto fields = edition.fields_with(Role::x);
    return !fields.empty() && fields.front()->number_of(fields.front()->fitting.highest) *
                                      metric_factor(*fields.front()) <
                                  longest_reach;
}

}  // namespace northmark
