#include "harness/values/json_format.hpp"

#include <fmt/core.h>

#include "harness/values/mode_s.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark {

namespace {

using values_detail::LayoutText;

char* put(char* out, std::string_view text) {
    std::memcpy(out, text.data(), text.size());
    return out + text.size();
}

/// Builds the object of a record's items. Every value ends with a comma, which a closing bracket
/// then takes the place of.
class JsonOutline : public RecordVisitor {
public:
    JsonOutline(const Record& sample, LayoutText& text) : sample_(sample), text_(text) {}

    /// Returns whether the items alone give the record's octets back.
    bool build() {
        text_.add_text("{");
        visit(sample_, *this);
        close("}");
        text_.drop_last_if(',');
        // Values alone do not tell which selector holds for a choice in RFS.
        return is_regular_ &&
               ((sample_.present_items() & bit_at(detail::rfs_item)) == 0 ||
                std::ranges::count(sample_.edition().fields(), Shape::choice, &Field::shape) == 0);
    }

    void open_object(const Field& field) { open(field, "{"); }
    void close_object(const Field& /*field*/) { close("}"); }
    void open_array(const Field& field) { open(field, "["); }
    void close_array(const Field& /*field*/) { close("]"); }
    void irregular() { is_regular_ = false; }

    void element(const Value& value) {
        open(value.field(), "");
        text_.add_value(value, sample_);
        text_.add_text(",");
    }

    void opaque(const Field& field, Bytes content) {
        open(field, "\"");
        text_.add_filler(
            [begin = static_cast<std::size_t>(content.data() - sample_.octets().data()),
             size = content.size()](const RecordPlace&, const Row& row, TextBuffer& out) {
                out.append(to_hex(row.octets().subspan(begin, size)));
            });
        text_.add_text("\",");
        // The digits could be taken for a value of the layout that the content does not follow.
        if (!field.parts.empty() && values_detail::may_be_shown_as_string(field.parts.front())) {
            irregular();
        }
    }

private:
    void open(const Field& field, std::string_view bracket) {
        if (!field.name.empty()) {
            text_.add_text("\"");
            text_.add_text(field.name);
            text_.add_text("\":");
        }
        text_.add_text(bracket);
    }

    void close(std::string_view bracket) {
        text_.drop_last_if(',');
        text_.add_text(bracket);
        text_.add_text(",");
    }

    const Record& sample_;
    LayoutText& text_;
    bool is_regular_ = true;
};

/// With a comma before it.
void write_mode_s_member(const ModeSValues& values, TextBuffer& out) {
    std::string members;
    for (std::size_t index = 0; index < values.numbers.size(); ++index) {
        if (const auto number = values.numbers[index]) {
            members.append(",\"")
                .append(mode_s_names[index])
                .append("\":")
                .append(format_number(*number));
        }
    }
    if (values.callsign) {
        members.append(",\"").append(mode_s_names.back()).append("\":\"");
        for (const char character : *values.callsign) {
            members.append(character == '"' || character == '\\' ? "\\" : "").push_back(character);
        }
        members += '"';
    }
    if (!members.empty()) {
        out.append(R"(,"mode_s":{)" + members.substr(1) + "}");
    }
}

/// The keys that say what the record is read by.
std::string edition_members(const Record& record) {
    const Edition& edition = record.edition();
    std::string members = fmt::format(R"(,"cat":{},"edition":"{}")", number_of(edition.category()),
                                      to_string(edition.version()));
    if (std::ranges::any_of(edition.fields(), [](const Field& field) {
            return field.structure->former_scale.has_value();
        })) {
        members += R"(,"revision":2)";
    }
    const auto expansion = edition.definition().expansion;
    if (expansion && std::ranges::any_of(edition.items(), [&](const Field& item) {
            return item.structure->use == ExplicitUse::reserved_expansion &&
                   (record.present_items() & bit_at(item.item)) != 0;
        })) {
        members += fmt::format(R"(,"expansion":"{}")", to_string(*expansion));
    }
    return members;
}

}  // namespace

void JsonFormat::write_opening(const RecordPlace& place, TextBuffer& out) const {
    char* at = out.room(6 * decimal_room);
    at = write_whole(put(at, R"({"packet":)"), place.packet);
    at = write_whole(put(at, R"(,"block":)"), place.block);
    if (place.input != 0) {
        at = write_whole(put(at, R"(,"input":)"), place.input);
    }
    if (place.time) {
        at = write_time(put(at, R"(,"time":)"), *place.time);
    }
    out.advance_to(at);
}

void JsonFormat::build(const Row& sample, LayoutText& text) const {
    text.add_text(edition_members(*sample.record) + R"(,"items":)");
    if (!JsonOutline(*sample.record, text).build()) {
        text.add_filler([](const RecordPlace&, const Row& row, TextBuffer& out) {
            out.append(R"(,"octets":")" + to_hex(row.octets()) + '"');
        });
    }
    if (adds_mode_s_) {
        text.add_filler([](const RecordPlace&, const Row& row, TextBuffer& out) {
            write_mode_s_member(mode_s_values(*row.record), out);
        });
    }
    text.add_text("}\n");
}

std::string JsonFormat::items(const Record& record) {
    LayoutText text;
    JsonOutline(record, text).build();
    text.finish();
    Buffer padded;
    TextBuffer out;
    text.write({}, Row::of(record, padded), out);
    return std::string(out.text());
}

}  // namespace northmark
