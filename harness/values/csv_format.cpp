#include "harness/values/csv_format.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "harness/support/error.hpp"
#include "harness/values/decimal.hpp"
#include "northmark/codec/spelling.hpp"
#include "reports/formats/escape.hpp"

namespace northmark {
namespace {

using Heading = CsvFormat::Heading;

struct NamedColumn {
    std::string_view name;
    std::variant<Heading, Role> content;
};

/// Only values whose unit is the same in every category: a column cannot show a unit for each row.
constexpr std::array<NamedColumn, 17> default_columns{{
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
}};

/// Quoted, and behind an apostrophe if a spreadsheet could take it for a formula.
std::string text_cell(std::string_view raw_text) {
    const std::string text = terminal_safe(raw_text);
    const std::size_t first = text.find_first_not_of(' ');
    const bool could_be_formula = first != std::string::npos &&
                                  std::string_view("=+-@").find(text[first]) != std::string::npos;
    std::string cell = could_be_formula ? "\"'" : "\"";
    for (const char character : text) {
        cell.append(character == '"' ? 2 : 1, character);
    }
    return cell + '"';
}

std::string plain_value(const Value& value) {
    const Field& field = value.field();
    if (field.is_text() || field.is_hex()) {
        return value.text();
    }
    return field.content == Content::quantity ? format_number(value.number())
                                              : std::to_string(value.count());
}

std::string value_cell(const Value& value) {
    const bool is_string = value.field().is_text() || value.field().is_hex();
    return is_string ? text_cell(plain_value(value)) : plain_value(value);
}

/// Repetitions share a cell, with a bar between them.
std::string field_cell(const Record& record, const Field& field) {
    const auto first = record.get(field);
    if (!first) {
        const Bytes octets = field.shape == Shape::explicit_length ? record.octets(field) : Bytes{};
        return octets.empty() ? "" : text_cell(to_hex(octets.subspan(1)));
    }
    if (record.count(field) <= 1) {
        return value_cell(*first);
    }
    std::string joined = plain_value(*first);
    for (std::size_t repetition = 1; const auto value = record.get(field, repetition);
         ++repetition) {
        joined += '|' + plain_value(*value);
    }
    return text_cell(joined);
}

std::string heading_cell(Heading heading, const RecordPlace& place, const Record& record) {
    std::array<char, decimal_room> digits{};
    const auto source = record.source();
    switch (heading) {
        case Heading::packet:
            return std::to_string(place.packet);
        case Heading::block:
            return std::to_string(place.block);
        case Heading::time:
            return place.time ? std::string(digits.data(), write_time(digits.data(), *place.time))
                              : "";
        case Heading::cat:
            return std::to_string(number_of(record.edition().category()));
        case Heading::edition:
            return text_cell(to_string(record.edition().version()));
        case Heading::sac:
            return source ? std::to_string(source->sac) : "";
        case Heading::sic:
            return source ? std::to_string(source->sic) : "";
    }
    return "";
}

}  // namespace

CsvFormat::CsvFormat(const std::vector<std::string>& fields, const Catalog& catalog) {
    std::vector<std::string> names;
    names.reserve(default_columns.size());
    for (const NamedColumn& column : default_columns) {
        names.emplace_back(column.name);
    }
    for (const std::string& name : fields.empty() ? names : fields) {
        const auto* const named = std::ranges::find(default_columns, name, &NamedColumn::name);
        if (named != default_columns.end()) {
            std::visit([&](auto content) { columns_.push_back({name, content}); }, named->content);
        } else if (name.find('/') != std::string::npos) {
            add_elements(FieldPath(name, catalog).newest(), catalog);
        } else {
            throw Error(fmt::format("'{}' is neither a column nor a path such as I010/042/X{}",
                                    name, did_you_mean(name, names)));
        }
    }
}

void CsvFormat::add_elements(const Field& field, const Catalog& catalog) {
    const bool has_value = field.shape == Shape::element ||
                           (field.shape == Shape::explicit_length && field.parts.empty());
    if (has_value && std::ranges::find(columns_, field.path, &Column::name) == columns_.end()) {
        columns_.push_back({field.path, FieldPath(field.path, catalog)});
    }
    for (const Field& part : field.parts) {
        add_elements(part, catalog);
    }
}

void CsvFormat::write_header(TextBuffer& out) {
    for (const Column& column : columns_) {
        out.append(column.name);
        out.append(&column == &columns_.back() ? "\n" : ",");
    }
}

void CsvFormat::write(const RecordPlace& place, const Record& record, TextBuffer& out) {
    for (const Column& column : columns_) {
        if (const auto* heading = std::get_if<Heading>(&column.content)) {
            out.append(heading_cell(*heading, place, record));
        } else if (const auto* role = std::get_if<Role>(&column.content)) {
            const auto value = record.get(*role);
            out.append(value ? value_cell(*value) : "");
        } else if (const Field* field = std::get<FieldPath>(column.content).in(record.edition())) {
            out.append(field_cell(record, *field));
        }
        out.append(&column == &columns_.back() ? "\n" : ",");
    }
}

}  // namespace northmark
