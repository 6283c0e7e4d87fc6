# Each source compiles twice: into $(BUILD)/release/ to ship, and $(BUILD)/sanitized/ to test.
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wconversion -Werror
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

CORE_FLAGS = -std=c99 $(CORE_INCLUDES)
HOST_FLAGS = -std=c11 -D_GNU_SOURCE -iquote . $(CORE_INCLUDES)
# The language and include paths of the source file $(1).
source_flags = $(if $(filter core/%,$(1)),$(CORE_FLAGS),$(HOST_FLAGS))

release = $(patsubst %.c,$(BUILD)/release/%.o,$(1))
sanitized = $(patsubst %.c,$(BUILD)/sanitized/%.o,$(1))
COMPILE = $(CC) $(call source_flags,$<) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/release/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE)

$(BUILD)/sanitized/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (sanitized)"
	@$(COMPILE) $(SANITIZE)

$(BUILD)/libacecore.a: $(call release,$(CORE_SRC))
	@echo "AR $@"
	@rm -f $@
	@$(AR) qcs $@ $^

-include $(wildcard $(BUILD)/release/*/*.d $(BUILD)/release/*/*/*.d)
-include $(wildcard $(BUILD)/sanitized/*/*.d $(BUILD)/sanitized/*/*/*.d)
