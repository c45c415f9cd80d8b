OUTPUTS := $(patsubst figures/%,img/%,$(wildcard figures/*.svg))

all: $(OUTPUTS)

.SECONDEXPANSION:
img/%.svg: figures/%.svg $$(wildcard figures/$$*.labels.[ct]sv figures/annotate.toml annotate.toml)
	annotate $< -o $@ --depfile $@.d && touch $@

-include $(OUTPUTS:=.d)
