// The table of options, and the messages that mention them.
#include "runtime/text.hpp"
#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

const Option& option_named(std::string_view name) { return *Message::mentioning(name).mentions()[0].option; }

TEST(Options, EachHasItsOwnNameAndSomeHelp) {
  for (const Option& option : all_options()) {
    EXPECT_EQ(std::ranges::count(all_options(), option.name, &Option::name), 1) << option.name;
    EXPECT_EQ(option.owner == nullptr, option.help.empty()) << option.name;
    EXPECT_EQ(option.kind == Option::Kind::flag, option.owner != nullptr && option.placeholder.empty())
        << option.name;
  }
  EXPECT_THROW(Message::mentioning("Context::nothing"), std::logic_error);
}

TEST(Options, ARowSetsItsFieldAndKnowsItsDefault) {
  MinimizeOptions options;
  const Option& strategy = option_named("MinimizeOptions::strategy");
  ASSERT_TRUE(strategy.is_of<MinimizeOptions>());
  EXPECT_EQ(std::get<std::string>(strategy.initial), "auto");
  EXPECT_TRUE(strategy.store(&options, std::string("simulation+reverse")));
  EXPECT_FALSE(strategy.store(&options, std::string("sideways")));
  EXPECT_EQ(options.strategy, Strategy::reverse_simulation);

  WriteOptions writing;
  EXPECT_FALSE(option_named("WriteOptions::format").store(&writing, std::string("words")));
  EXPECT_EQ(std::get<std::uint64_t>(option_named("ToRegexOptions::max_size").initial),
            ToRegexOptions().max_size);
}

TEST(Messages, OnlyMentionsAreSpelledAnew) {
  const Message inner = detail::say("use {ReadOptions::format = Format::att_foma}");
  const Message message = detail::say("{}: {}, or {WriteOptions::lossy}\nmore {Context::deadline}",
                                      "{WriteOptions::lossy}", inner);
  const auto as_flag = [](const Message::Mention& mention) {
    return std::string(mention.option->flag) + mention.value;
  };
  EXPECT_EQ(message.first_line().text(),
            "{WriteOptions::lossy}: use ReadOptions::format = Format::att_foma, or WriteOptions::lossy");
  EXPECT_EQ(message.spelled(as_flag),
            "{WriteOptions::lossy}: use --fromatt-foma, or --lossy\nmore --timeout");
  EXPECT_EQ(message.first_line().mentions().size(), 2);
}

TEST(Messages, AFilesNameIsNeverReworded) {
  const Scratch scratch;
  scratch.write("old Context::deadline.mata", "caf\xe9\n");
  EXPECT_THAT(scratch.run("nerode info 'old Context::deadline.mata'").err,
              AllOf(StartsWith("old Context::deadline.mata:1: "), HasSubstr(" --encoding")));
}

}  // namespace
}  // namespace nerode::test
