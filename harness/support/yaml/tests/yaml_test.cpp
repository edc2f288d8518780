#include <functional>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "harness/support/yaml/document.hpp"

namespace northmark {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;

std::string error_of(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

YamlNode yaml(std::string_view text) {
    return parse_yaml(text, "a.yaml");
}

TEST(Yaml, KeepsScalarsAsWrittenWithTheirPlaces) {
    const YamlNode root =
        yaml("\xEF\xBB\xBF# note\r\n010: 1.10\r\nlist: [a, 'b']\r\nnone:\r\nz: 1");
    const YamlFields fields = root.fields({"010", "list", "none", "z", "other"});
    EXPECT_EQ(fields.required("010").text(), "1.10");
    const YamlNode& second = fields.required("list").items()[1];
    EXPECT_TRUE(second.quoted);
    EXPECT_EQ(to_string(second.place), "a.yaml:3");
    EXPECT_EQ(second.place.column, 11U);
    EXPECT_EQ(fields.required("none").place.line, 4U);
    EXPECT_EQ(fields.find("other"), nullptr);
    EXPECT_THAT(error_of([&] { (void)fields.required("other"); }), HasSubstr("'other' is missing"));
}

TEST(Yaml, PointsAtAnUnknownKey) {
    const YamlNode root = yaml("{näme: x, timout: 1s}\n");
    EXPECT_EQ(error_of([&] { (void)root.fields({"näme", "timeout"}); }),
              "a.yaml:1:11: unknown key 'timout'; did you mean 'timeout'?\n"
              "  {näme: x, timout: 1s}\n"
              "            ^");
}

TEST(Yaml, PointsAtWhatCannotBeSeen) {
    for (const std::string rest : {"\n\n  - b\n", "\n", ""}) {
        const YamlPlace empty_item = yaml("a:\n  -" + rest).entries()[0].value.items()[0].place;
        EXPECT_EQ(std::pair(empty_item.line, empty_item.column), std::pair(2U, 3U)) << rest;
    }
    EXPECT_THAT(error_of([] { (void)yaml("a:\u00A0b").entries(); }), HasSubstr("no-break space"));
    EXPECT_THAT(error_of([] { (void)yaml("\uFEFF\uFEFFx").integer(); }), HasSubstr("\n  x\n  ^"));
}

TEST(Yaml, TakesTheMarkersAroundOneDocument) {
    for (const char* text : {"%YAML 1.2\n---\na: '!'\n...\n", "---\na: !!str '!'\n---\n# end\n"}) {
        EXPECT_EQ(yaml(text).entries()[0].value.text(), "!");
    }
}

TEST(Yaml, ReadsTypedValues) {
    EXPECT_EQ(yaml("010").integer(), 10);
    EXPECT_EQ(yaml("0x1F").integer(), 31);
    EXPECT_EQ(yaml("0o17").integer(), 15);
    EXPECT_EQ(yaml("-2.5e1").number(), -25);
    EXPECT_EQ(yaml("5 %").fraction(), 0.05);
    EXPECT_EQ(yaml("1.5s").duration(), 1500ms);
    EXPECT_TRUE(yaml("Yes").boolean());
    EXPECT_EQ(yaml("tcp").one_of({"udp", "tcp"}), 1U);
    EXPECT_EQ(yaml("a: |\n  x\n").entries()[0].value.text(), "x\n");

    EXPECT_THROW((void)yaml("1.5").integer(), YamlError);
    EXPECT_THROW((void)yaml("256").integer(0, 255), YamlError);
    EXPECT_THROW((void)yaml("0x-5").number(), YamlError);
    EXPECT_THROW((void)yaml("nan").number(), YamlError);
    EXPECT_THROW((void)yaml("1,5").number(), YamlError);
    EXPECT_THROW((void)yaml("5").fraction(), YamlError);
    EXPECT_THROW((void)yaml("5").duration(), YamlError);
    EXPECT_THROW((void)yaml("maybe").boolean(), YamlError);
    EXPECT_THROW((void)yaml("[]").one_or_more(), YamlError);
    EXPECT_THROW((void)yaml("").entries(), YamlError);
}

TEST(Yaml, ExpandsAliasesAndMergeKeys) {
    const YamlNode root = yaml("a: &base {x: 1, y: 2}\nb: {<<: *base, y: 3}\n");
    const YamlFields merged = root.entries()[1].value.fields({"x", "y"});
    EXPECT_EQ(merged.required("x").integer(), 1);
    EXPECT_EQ(merged.required("y").integer(), 3);
}

TEST(Yaml, RefusesWhatWouldBeLostOrUnbounded) {
    std::string laughs = "a0: &a0 [x, x]\n";
    for (int level = 1; level < 25; ++level) {
        laughs += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", level, level - 1);
    }
    const std::pair<std::string, std::string> cases[] = {
        {"a: 1\nb: 2\na: 3\n", "a.yaml:3:1: this key is on line 1 already"},
        {"a: 1\n---\nb: 2\n", "holds only one"},
        {",\n", "holds only one"},
        {"a: \"open\nb: 2\n", "never closed"},
        {"a: [1, 2\n", "a.yaml:1:9: not valid YAML"},
        {"a:\n\tb: 1\n", "not tabs"},
        {"a:\u00a01\nb: 2\n", "a no-break space"},
        {"```yaml\na: 1\n```\n", "take out the lines with ```"},
        {"a: 1\n\x04z: 2\n", "control character"},
        {"a: !x y\n", "tags are not supported"},
        {"a: ! y\n", "tags are not supported"},
        {"a: &b ! y\n", "tags are not supported"},
        {"a: 1\n%b: 2\n", "a.yaml:2:1: a line may not open with %"},
        {"a: \"x\\0y\"\n", "a zero character"},
        {"a: \"C:\\dir\"\n", "'single quotes' keep a backslash"},
        {"a: b: c\n", "text with ': ' goes in quotes"},
        {"a: 1\n---\n---\nb: 2\n", "a.yaml:2:1: the document has ended"},
        {"[1]: 2\n", "expected a key"},
        {"&a [*a]\n", "inside what it names"},
        {std::string(100, '[') + std::string(100, ']'), "nested more than 32"},
        {laughs, "aliases expanded"},
        {std::string(largest_yaml_text + 1, 'a'), "over the limit"},
    };
    for (const auto& refused : cases) {
        EXPECT_THAT(error_of([&] { yaml(refused.first); }), HasSubstr(refused.second));
    }
}

}  // namespace
}  // namespace northmark
