#include "harness/values/json_format.hpp"

#include <fmt/core.h>

#include "harness/values/decimal.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark {
namespace {

/// Keys are copied in steps of this size, which is faster than copying them exactly.
constexpr std::size_t key_step = 16;
constexpr std::size_t longest_escape = 6;
constexpr std::string_view json_hex_digits = "0123456789abcdef";

char* put(char* out, std::string_view text) {
    std::memcpy(out, text.data(), text.size());
    return out + text.size();
}

/// Octets past ASCII are taken as Latin-1, so that each has a character of its own.
char* put_escaped(char* out, char character) {
    const auto code = static_cast<unsigned char>(character);
    if (code < ' ' || code > '~') {
        out = put(out, "\\u00");
        *out++ = json_hex_digits[code >> 4];
        *out++ = json_hex_digits[code & 0x0F];
        return out;
    }
    if (character == '"' || character == '\\') {
        *out++ = '\\';
    }
    *out++ = character;
    return out;
}

char* put_characters(char* out, const Value& value) {
    const Field& field = value.field();
    const std::size_t length = field.bits / field.character_bits();
    for (std::size_t position = 0; position < length; ++position) {
        out = put_escaped(out, character_of(field.content, value.character(position)));
    }
    return out;
}

char* put_hex_digits(char* out, const Value& value) {
    const unsigned bits = value.field().bits;
    if (bits > detail::word_bits) {
        return put(out, value.text());
    }
    const std::uint64_t raw = value.raw();
    for (unsigned digit = (bits + 3) / 4; digit > 0; --digit) {
        *out++ = json_hex_digits[raw >> (4 * (digit - 1)) & 0x0F];
    }
    return out;
}

enum class JsonForm : std::uint8_t { whole, signed_whole, quantity, characters, hex };

JsonForm json_form_of(const Field& field) {
    if (field.is_text() || field.is_hex()) {
        return field.is_text() ? JsonForm::characters : JsonForm::hex;
    }
    if (field.content == Content::quantity) {
        return JsonForm::quantity;
    }
    return field.is_signed ? JsonForm::signed_whole : JsonForm::whole;
}

/// All that can be worked out about one field before any record is seen.
struct FieldPlan {
    explicit FieldPlan(const Field& field) : form(json_form_of(field)), quantity(field) {
        if (!field.name.empty()) {
            key = fmt::format("\"{}\":", field.name);
        }
        key_size = key.size();
        key.resize((key_size / key_step + 1) * key_step);
        const bool is_string = form == JsonForm::characters || form == JsonForm::hex;
        room = key.size() + decimal_room + (is_string ? field.bits / 3 * longest_escape : 0);
    }

    JsonForm form;
    QuantityWriter quantity;
    std::string key;  ///< Padded to whole steps.
    std::size_t key_size = 0;
    std::size_t room = 0;  ///< Enough for the key, any value and a comma.
};

}  // namespace

struct JsonFormat::Plan {
    const Edition* edition = nullptr;
    std::string heading;    ///< The keys "cat" and "edition".
    std::string expansion;  ///< The key "expansion", for records that have one.
    std::uint64_t expanded_items = 0;
    std::vector<FieldPlan> fields;
};

/// Ends every value with a comma, which a closing bracket then takes the place of.
class JsonFormat::ItemWriter : public RecordVisitor {
public:
    ItemWriter(const Plan& plan, TextBuffer& out) : fields_(plan.fields), out_(out) {}

    /// Returns whether the items alone give the record's octets back.
    bool write(const Record& record) {
        out_.append("{");
        visit(record, *this);
        close('}');
        return is_regular_;
    }

    void open_object(const Field& field) { open(field, '{'); }
    void close_object(const Field& /*field*/) { close('}'); }
    void open_array(const Field& field) { open(field, '['); }
    void close_array(const Field& /*field*/) { close(']'); }
    void irregular() { is_regular_ = false; }

    void element(const Value& value) {
        const FieldPlan& plan = fields_[value.field().index];
        char* at = put_key(plan);
        if (plan.form == JsonForm::whole) {
            at = write_whole(at, value.raw());
        } else if (plan.form == JsonForm::quantity) {
            at = plan.quantity.write(at, value.count());
        } else if (plan.form == JsonForm::signed_whole) {
            at = write_signed(at, value.count());
        } else {
            *at++ = '"';
            at = plan.form == JsonForm::hex ? put_hex_digits(at, value) : put_characters(at, value);
            *at++ = '"';
        }
        *at++ = ',';
        out_.advance_to(at);
    }

    void opaque(const Field& field, Bytes content) {
        open(field, '"');
        out_.append(to_hex(content));
        out_.append("\",");
    }

private:
    char* put_key(const FieldPlan& plan) {
        char* at = out_.room(plan.room);
        std::memcpy(at, plan.key.data(), key_step);
        if (plan.key_size > key_step) [[unlikely]] {
            std::memcpy(at, plan.key.data(), plan.key_size);
        }
        return at + plan.key_size;
    }

    void open(const Field& field, char bracket) {
        char* at = put_key(fields_[field.index]);
        *at++ = bracket;
        out_.advance_to(at);
    }

    void close(char bracket) {
        char* at = out_.room(2);
        at -= at[-1] == ',' ? 1 : 0;
        *at++ = bracket;
        *at++ = ',';
        out_.advance_to(at);
    }

    std::span<const FieldPlan> fields_;
    TextBuffer& out_;
    bool is_regular_ = true;
};

JsonFormat::JsonFormat() = default;
JsonFormat::~JsonFormat() = default;

const JsonFormat::Plan& JsonFormat::plan_for(const Edition& edition) {
    for (const std::unique_ptr<Plan>& plan : plans_) {
        if (plan->edition == &edition) {
            return *plan;
        }
    }
    Plan& plan = *plans_.emplace_back(std::make_unique<Plan>());
    plan.edition = &edition;
    plan.heading = fmt::format(R"(,"cat":{},"edition":"{}")", number_of(edition.category()),
                               to_string(edition.version()));
    plan.fields = std::vector<FieldPlan>(edition.fields().begin(), edition.fields().end());
    if (const auto expansion = edition.definition().expansion) {
        plan.expansion = fmt::format(R"(,"expansion":"{}")", to_string(*expansion));
        for (const Field& item : edition.items()) {
            const bool is_expanded = item.structure->use == ExplicitUse::reserved_expansion;
            plan.expanded_items |= is_expanded ? detail::bit_at(item.item) : 0;
        }
    }
    return plan;
}

void JsonFormat::write(const RecordPlace& place, const Record& record, TextBuffer& out) {
    const Plan& plan = plan_for(record.edition());
    char* at = out.room(8 * decimal_room + plan.heading.size() + plan.expansion.size());
    at = write_whole(put(at, R"({"packet":)"), place.packet);
    at = write_whole(put(at, R"(,"block":)"), place.block);
    if (place.input != 0) {
        at = write_whole(put(at, R"(,"input":)"), place.input);
    }
    if (place.time) {
        at = write_time(put(at, R"(,"time":)"), *place.time);
    }
    at = put(at, plan.heading);
    if ((record.present_items() & plan.expanded_items) != 0) {
        at = put(at, plan.expansion);
    }
    out.advance_to(put(at, R"(,"items":)"));

    if (!ItemWriter(plan, out).write(record)) {
        out.append(fmt::format(R"("octets":"{}",)", to_hex(record.octets())));
    }
    out.advance_to(put(out.room(1) - 1, "}\n"));
}

std::string JsonFormat::items(const Record& record) {
    TextBuffer out;
    ItemWriter(plan_for(record.edition()), out).write(record);
    return std::string(out.text().substr(0, out.text().size() - 1));
}

}  // namespace northmark
