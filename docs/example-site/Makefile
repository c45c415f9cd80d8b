OUTPUTS := $(patsubst figures/%,img/%,$(wildcard figures/*.svg))

all: $(OUTPUTS)

img/%.svg: figures/%.svg
	annotate $< -o $@ --depfile $@.d && touch $@

-include $(OUTPUTS:=.d)
