#include "harness/values/csv_format.hpp"

#include <algorithm>
#include <array>
#include <utility>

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
using values_detail::LayoutText;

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

/// Letters, digits and blanks look the same in JSON, whose writer is the faster.
void add_text_cell(const Value& value, const Record& sample, LayoutText& text) {
    text.add_filler(
        [place = ColumnPlace::of(value, sample), json = values_detail::JsonElement(value.field())](
            const RecordPlace&, const Row& row, TextBuffer& out) {
            char* const begin = out.room(json.room());
            char* const end = json.write(begin, row.value_at(place));
            if (std::all_of(begin + 1, end - 1, [](char one) {
                    return (one >= 'A' && one <= 'Z') || (one >= '0' && one <= '9') || one == ' ';
                })) {
                out.advance_to(end);
            } else {
                write_text_cell(row.value_at(place).text(), out);
            }
        });
}

/// A quantity is multiplied by `factor`.
void add_value_cell(const Value& value, const Record& sample, double factor, LayoutText& text) {
    const Field& field = value.field();
    if (field.content == Content::icao || field.content == Content::ascii) {
        add_text_cell(value, sample, text);
    } else if (field.content == Content::quantity) {
        text.add_plain_quantity(value, sample, factor);
    } else {
        text.add_value(value, sample);
    }
}

/// Repetitions share a cell, with a bar between them.
void add_repetitions(const Field& field, const Record& sample, LayoutText& text) {
    std::vector<ColumnPlace> places;
    while (const auto value = sample.get(field, places.size())) {
        places.push_back(ColumnPlace::of(*value, sample));
    }
    text.add_filler([places](const RecordPlace&, const Row& row, TextBuffer& out) {
        std::string joined;
        for (const ColumnPlace& place : places) {
            joined += (&place == places.data() ? "" : "|") + plain_value(row.value_at(place));
        }
        write_text_cell(joined, out);
    });
}

/// The record's own, or the one that it inherits.
void add_source_cell(Role role, const Record& sample, LayoutText& text) {
    if (const auto own = sample.get(role);
        own && own->field().bits == 8 && sample.get(Role::sac) && sample.get(Role::sic)) {
        text.add_value(*own, sample);
        return;
    }
    text.add_filler([role](const RecordPlace&, const Row& row, TextBuffer& out) {
        if (const auto source = row.source()) {
            out.advance_to(
                write_whole(out.room(decimal_room), role == Role::sac ? source->sac : source->sic));
        }
    });
}

void add_heading_cell(Heading heading, const Record& sample, LayoutText& text) {
    switch (heading) {
        case Heading::packet:
            return text.add_gap(LayoutText::Gap::packet);
        case Heading::block:
            return text.add_gap(LayoutText::Gap::block);
        case Heading::time:
            return text.add_gap(LayoutText::Gap::time);
        case Heading::cat:
            return text.add_text(std::to_string(number_of(sample.edition().category())));
        case Heading::edition:
            return text.add_text('"' + to_string(sample.edition().version()) + '"');
        default:
            return add_source_cell(heading == Heading::sac ? Role::sac : Role::sic, sample, text);
    }
}

/// A field without a value may have octets, or be of the source that the record inherits.
void add_valueless_cell(const Field& field, const Record& sample, LayoutText& text) {
    const Role role = field.structure->role;
    const Bytes octets = field.shape == Shape::explicit_length ? sample.octets(field) : Bytes{};
    if (!octets.empty()) {
        text.add_filler(
            [begin = static_cast<std::size_t>(octets.data() - sample.octets().data()) + 1,
             size = octets.size() - 1](const RecordPlace&, const Row& row, TextBuffer& out) {
                write_text_cell(to_hex(row.octets().subspan(begin, size)), out);
            });
    } else if ((role == Role::sac || role == Role::sic) && !sample.get(role)) {
        add_source_cell(role, sample, text);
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
        mode_s_ = std::make_shared<ModeSValues>();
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

std::vector<Column> CsvFormat::columns_of(const Edition& edition) const {
    std::vector<Column> columns(columns_.size());
    for (std::size_t index = 0; index < columns.size(); ++index) {
        const auto* path = std::get_if<FieldPath>(&columns_[index].content);
        if (const auto* role = std::get_if<Role>(&columns_[index].content)) {
            columns[index] = Column::of(edition, *role);
        } else if (const Field* field = path != nullptr ? path->in(edition) : nullptr) {
            columns[index] = {{field}};
        }
    }
    return columns;
}

void CsvFormat::build(const Row& sample, LayoutText& text) const {
    const Record& record = *sample.record;
    std::size_t index = 0;
    bool has_read_registers = false;
    for (const TableColumn& column : columns_) {
        const auto* role = std::get_if<Role>(&column.content);
        const auto* path = std::get_if<FieldPath>(&column.content);
        const Field* field = path != nullptr ? path->in(record.edition()) : nullptr;
        const auto value = sample.value(index);
        if (value && field != nullptr && record.count(*field) > 1) {
            add_repetitions(*field, record, text);
        } else if (value) {
            add_value_cell(*value, record,
                           role != nullptr && is_length(*role) ? metric_factor(value->field()) : 1,
                           text);
        } else if (field != nullptr) {
            add_valueless_cell(*field, record, text);
        } else if (const auto* heading = std::get_if<Heading>(&column.content)) {
            add_heading_cell(*heading, record, text);
        } else if (const auto* name = std::get_if<ModeSName>(&column.content)) {
            text.add_filler([wanted = name->index, values = mode_s_,
                             is_first = !std::exchange(has_read_registers, true)](
                                const RecordPlace&, const Row& row, TextBuffer& out) {
                if (is_first) {
                    *values = mode_s_values(*row.record);
                }
                write_mode_s_cell(*values, wanted, out);
            });
        }
        text.add_text(++index == columns_.size() ? "\n" : ",");
    }
}

}  // namespace northmark
