#include "harness/values/csv_format.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "harness/records/units.hpp"
#include "harness/support/error.hpp"
#include "harness/values/decimal.hpp"
#include "harness/values/mode_s.hpp"
#include "northmark/codec/spelling.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

using Heading = CsvFormat::Heading;

struct NamedColumn {
    std::string_view name;
    std::variant<Heading, Role> content;
};

/// A column cannot show a unit for each row, so range, x and y are in metres in every category.
constexpr std::array<NamedColumn, 20> default_columns{{
    {"packet", Heading::packet},
    {"block", Heading::block},
    {"time", Heading::time},
    {"cat", Heading::cat},
    {"edition", Heading::edition},
    {"sac", Heading::sac},
    {"sic", Heading::sic},
    {"message_type", Role::message_type},
    {"time_of_day", Role::time},
    {"track_number", Role::track_number},
    {"address", Role::address},
    {"callsign", Role::callsign},
    {"mode_3a", Role::mode_3a},
    {"flight_level", Role::flight_level},
    {"latitude", Role::latitude},
    {"longitude", Role::longitude},
    {"azimuth", Role::azimuth},
    {"range", Role::range},
    {"x", Role::x},
    {"y", Role::y},
}};

/// Quoted, and behind an apostrophe if a spreadsheet could take it for a formula.
void write_text_cell(std::string_view text, TextBuffer& out) {
    const bool is_printable =
        std::ranges::all_of(text, [](char one) { return one >= ' ' && one <= '~'; });
    const std::string spelled_out = is_printable ? "" : terminal_safe(text);
    text = is_printable ? text : spelled_out;
    const std::size_t first = text.find_first_not_of(' ');
    char* at = out.room(2 * text.size() + 3);
    *at++ = '"';
    if (first != std::string::npos &&
        std::string_view("=+-@").find(text[first]) != std::string::npos) {
        *at++ = '\'';
    }
    for (const char character : text) {
        *at = '"';
        at += character == '"' ? 1 : 0;
        *at++ = character;
    }
    *at++ = '"';
    out.advance_to(at);
}

std::string plain_value(const Value& value) {
    const Field& field = value.field();
    if (field.is_text() || field.is_hex()) {
        return value.text();
    }
    return field.content == Content::quantity ? format_number(value.number())
                                              : std::to_string(value.count());
}

void write_value_cell(const Value& value, const QuantityWriter& quantity, TextBuffer& out) {
    const Field& field = value.field();
    if (field.is_text() || field.is_hex()) {
        write_text_cell(value.text(), out);
    } else if (field.content == Content::quantity) {
        out.advance_to(quantity.write_plain(out.room(decimal_room), value.count()));
    } else {
        out.advance_to(write_signed(out.room(decimal_room), value.count()));
    }
}

/// Repetitions share a cell, with a bar between them.
void write_repetitions(const Record& record, const Field& field, TextBuffer& out) {
    std::string joined;
    for (std::size_t repetition = 0; const auto value = record.get(field, repetition);
         ++repetition) {
        joined += (repetition == 0 ? "" : "|") + plain_value(*value);
    }
    write_text_cell(joined, out);
}

char* write_heading(char* at, Heading heading, const RecordPlace& place, const Row& row) {
    if (heading == Heading::packet || heading == Heading::block) {
        return write_whole(at, heading == Heading::packet ? place.packet : place.block);
    }
    if (heading == Heading::time) {
        return place.time ? write_time(at, *place.time) : at;
    }
    if (heading == Heading::cat) {
        return write_whole(at, octet_at(row.block, 0));
    }
    const auto source = row.source();
    return source ? write_whole(at, heading == Heading::sac ? source->sac : source->sic) : at;
}

/// A field without a value may have octets, or be of the source that the record inherits.
void write_valueless(const Field& field, const Record& record, TextBuffer& out) {
    const Role role = field.structure->role;
    if (field.shape == Shape::explicit_length && !record.octets(field).empty()) {
        write_text_cell(to_hex(record.octets(field).subspan(1)), out);
    } else if (const auto source =
                   role == Role::sac || role == Role::sic ? record.source() : std::nullopt;
               source && !record.get(role)) {
        out.advance_to(
            write_whole(out.room(decimal_room), role == Role::sac ? source->sac : source->sic));
    }
}

void write_mode_s_cell(const ModeSValues& values, std::size_t index, TextBuffer& out) {
    if (index == values.numbers.size()) {
        if (values.callsign) {
            write_text_cell(*values.callsign, out);
        }
    } else if (const auto number = values.numbers[index]) {
        out.advance_to(write_number(out.room(decimal_room), *number));
    }
}

bool is_length(Role role) {
    return role == Role::range || role == Role::x || role == Role::y;
}

}  // namespace

CsvFormat::CsvFormat(const std::vector<std::string>& fields, const Catalog& catalog,
                     bool adds_mode_s) {
    for (const std::string& name : fields) {
        add_column(name, catalog);
    }
    for (const NamedColumn& column :
         std::span(default_columns).first(fields.empty() ? default_columns.size() : 0)) {
        add_column(std::string(column.name), catalog);
    }
    for (const std::string_view name : mode_s_names) {
        if (adds_mode_s && std::ranges::count(fields, name) == 0) {
            add_column(std::string(name), catalog);
        }
    }
}

void CsvFormat::add_column(const std::string& name, const Catalog& catalog) {
    const auto* const named = std::ranges::find(default_columns, name, &NamedColumn::name);
    const auto* const of_mode_s = std::ranges::find(mode_s_names, name);
    if (named != default_columns.end()) {
        std::visit([&](auto content) { columns_.push_back({name, content}); }, named->content);
    } else if (of_mode_s != mode_s_names.end()) {
        columns_.push_back(
            {name, ModeSName{static_cast<std::size_t>(of_mode_s - mode_s_names.begin())}});
        has_mode_s_ = true;
    } else if (name.find('/') != std::string::npos) {
        add_elements(FieldPath(name, catalog).newest(), catalog);
    } else {
        std::vector<std::string> names(mode_s_names.begin(), mode_s_names.end());
        for (const NamedColumn& column : default_columns) {
            names.emplace_back(column.name);
        }
        throw Error(fmt::format("'{}' is neither a column nor a path such as I010/042/X{}", name,
                                did_you_mean(name, names)));
    }
}

void CsvFormat::add_elements(const Field& field, const Catalog& catalog) {
    const bool has_value = field.shape == Shape::element ||
                           (field.shape == Shape::explicit_length && field.parts.empty());
    if (has_value &&
        std::ranges::find(columns_, field.path, &TableColumn::name) == columns_.end()) {
        columns_.push_back({field.path, FieldPath(field.path, catalog)});
    }
    for (const Field& part : field.parts) {
        add_elements(part, catalog);
    }
}

void CsvFormat::write_header(TextBuffer& out) {
    for (const TableColumn& column : columns_) {
        out.append(column.name);
        out.append(&column == &columns_.back() ? "\n" : ",");
    }
}

CsvFormat::Plan& CsvFormat::plan_for(const Edition& edition) {
    if (const auto found = plans_.find(&edition); found != plans_.end()) {
        return found->second;
    }
    std::vector<Column> columns(columns_.size());
    for (std::size_t index = 0; index < columns.size(); ++index) {
        const auto* path = std::get_if<FieldPath>(&columns_[index].content);
        if (const auto* role = std::get_if<Role>(&columns_[index].content)) {
            columns[index] = Column::of(edition, *role);
        } else if (const Field* field = path != nullptr ? path->in(edition) : nullptr) {
            columns[index] = {{field}};
        }
    }
    return plans_
        .emplace(&edition,
                 Plan{{edition, std::move(columns), metric_factor},
                      std::vector<QuantityWriter>(edition.fields().begin(), edition.fields().end()),
                      '"' + to_string(edition.version()) + '"'})
        .first->second;
}

void CsvFormat::write(const RecordPlace& place, const Record& record, TextBuffer& out) {
    Plan& plan = plan_for(record.edition());
    const Row row = plan.reader.row_of(record);
    const auto mode_s =
        has_mode_s_ ? std::make_unique<ModeSValues>(mode_s_values(record)) : nullptr;
    std::size_t index = 0;
    for (const TableColumn& column : columns_) {
        const auto* role = std::get_if<Role>(&column.content);
        const auto* path = std::get_if<FieldPath>(&column.content);
        const Field* field = path != nullptr ? path->in(record.edition()) : nullptr;
        if (const auto value = row.value(index)) {
            if (role != nullptr && is_length(*role) && row[index].scaled() != row[index].number()) {
                out.advance_to(write_number(out.room(decimal_room), row[index].scaled()));
            } else if (field != nullptr && record.count(*field) > 1) {
                write_repetitions(record, *field, out);
            } else {
                write_value_cell(*value, plan.quantities[value->field().index], out);
            }
        } else if (const auto* heading = std::get_if<Heading>(&column.content)) {
            if (*heading == Heading::edition) {
                out.append(plan.edition);
            } else {
                out.advance_to(write_heading(out.room(decimal_room), *heading, place, row));
            }
        } else if (field != nullptr) {
            write_valueless(*field, record, out);
        } else if (const auto* name = std::get_if<ModeSName>(&column.content)) {
            write_mode_s_cell(*mode_s, name->index, out);
        }
        out.append(++index == columns_.size() ? '\n' : ',');
    }
}

}  // namespace northmark
