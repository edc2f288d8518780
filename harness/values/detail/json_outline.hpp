#pragma once

#include "harness/values/text_buffer.hpp"
#include "northmark/codec/visit.hpp"

namespace northmark::values_detail {

/// The part of a JSON visitor that writes keys and brackets. Every value ends with a comma, which
/// a closing bracket then takes the place of.
class JsonOutline : public RecordVisitor {
public:
    explicit JsonOutline(TextBuffer& out) : out_(out) {}

    void open_object(const Field& field) { open(field, '{'); }
    void close_object(const Field& /*field*/) { close('}'); }
    void open_array(const Field& field) { open(field, '['); }
    void close_array(const Field& /*field*/) { close(']'); }
    void irregular() { is_regular_ = false; }

    /// Whether the values alone give the octets back.
    [[nodiscard]] bool is_regular() const { return is_regular_; }

protected:
    /// Returns the place of the value, with room for `size` characters and a comma.
    char* put_key(const Field& field, std::size_t size) {
        char* at = out_.room(field.name.size() + sizeof(R"("":,)") + size);
        if (!field.name.empty()) {
            *at++ = '"';
            at = std::ranges::copy(field.name, at).out;
            *at++ = '"';
            *at++ = ':';
        }
        return at;
    }

    void end_value(char* at) {
        *at++ = ',';
        out_.advance_to(at);
    }

    void open(const Field& field, char bracket) {
        char* at = put_key(field, 1);
        *at++ = bracket;
        out_.advance_to(at);
    }

    void close(char bracket) {
        char* at = out_.room(2);
        at -= at[-1] == ',' ? 1 : 0;
        *at++ = bracket;
        end_value(at);
    }

    TextBuffer& out_;

private:
    bool is_regular_ = true;
};

}  // namespace northmark::values_detail
