SAKHAR ?= sakhar

classes/stamp: generated/.sakhar-manifest
	javac -d classes $$(find generated -name '*.java')
	touch $@

# sakhar leaves the manifest alone if no output has changed, so Make is told that it is up to date.
generated/.sakhar-manifest:
	$(SAKHAR) expand --source src/main/java --depfile expand.d
	touch $@

-include expand.d
