#include "harness/generate/moving/message.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "harness/records/units.hpp"
#include "harness/support/error.hpp"

namespace northmark::generate_detail {
namespace {

const Field* field_of_line(const Edition& edition, const MessageLine& line) {
    if (const Role* role = std::get_if<Role>(&line.field)) {
        const auto fields = edition.fields_with(*role);
        return fields.empty() ? nullptr : fields.front();
    }
    const Field* field = edition.find(std::get<const char*>(line.field));
    return field != nullptr && field->stride != 0 ? &field->parts.front() : field;
}

double code_of_kind(const Edition& edition, const Field& type, MessageKind kind) {
    const auto code = std::ranges::find(type.structure->codes, kind, &Code::kind);
    if (code == type.structure->codes.end()) {
        throw Error(fmt::format("{} lacks a message type that moving traffic needs, in {}",
                                to_string(edition), type.path));
    }
    return static_cast<double>(code->first);
}

bool goes_round(const MessageLine& line) {
    const Known* known = std::get_if<Known>(&line.value);
    return known != nullptr &&
           (*known == Known::time || *known == Known::azimuth || *known == Known::heading);
}

}  // namespace

Message::Message(const Edition& edition, const MessageLines& lines) : builder_(edition) {
    for (MessageLine line : lines) {
        const Field* field = field_of_line(edition, line);
        if (field == nullptr || field->shape != Shape::element) {
            continue;
        }
        if (const MessageKind* kind = std::get_if<MessageKind>(&line.value)) {
            line.value = code_of_kind(edition, *field, *kind);
        }
        entries_.push_back(
            {line, field, 1 / (field->number_of(1) * metric_factor(*field)), goes_round(line)});
    }
}

inline void Message::set_number(const Entry& entry, double number) {
    const double counts = number * entry.counts_per_unit;
    auto count = static_cast<std::int64_t>(counts < 0 ? counts - 0.5 : counts + 0.5);
    if (!entry.wraps) {
        count = std::clamp(count, entry.field->allowed.lowest, entry.field->allowed.highest);
    }
    builder_.set_raw(*entry.field, entry.field->raw_of(count), entry.line.repetition);
}

void Message::write(const Knowledge& knowledge, Buffer& out) {
    builder_.clear();
    for (const Entry& entry : entries_) {
        const MessageLine& line = entry.line;
        if ((line.when & ~knowledge.traits) != 0) {
            continue;
        }
        if (const double* constant = std::get_if<double>(&line.value)) {
            set_number(entry, *constant);
        } else if (const char* const* text = std::get_if<const char*>(&line.value)) {
            builder_.set(*entry.field, *text, line.repetition);
        } else if (const Known known = std::get<Known>(line.value); known == Known::callsign) {
            builder_.set(*entry.field, knowledge.callsign);
        } else {
            set_number(entry, knowledge[known]);
        }
    }
    if (const auto error = builder_.append_to(out)) {
        throw Error(fmt::format("cannot write moving traffic in {}: {}",
                                to_string(builder_.edition()), error->message()));
    }
}

}  // namespace northmark::generate_detail
