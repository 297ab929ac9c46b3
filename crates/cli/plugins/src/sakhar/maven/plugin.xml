<?xml version="1.0" encoding="UTF-8"?>
<plugin>
  <name>sakhar</name>
  <description>Expands Java sources that use sakhar's macros.</description>
  <groupId>sakhar</groupId>
  <artifactId>sakhar-maven-plugin</artifactId>
  <version>0.1.0</version>
  <goalPrefix>sakhar</goalPrefix>
  <mojos>
    <mojo>
      <goal>expand</goal>
      <description>Expands the main sources, and puts the result in their place.</description>
      <phase>generate-sources</phase>
      <requiresDependencyResolution>compile</requiresDependencyResolution>
      <implementation>sakhar.maven.ExpandMojo</implementation>
      <language>java</language>
      <instantiationStrategy>per-lookup</instantiationStrategy>
      <threadSafe>true</threadSafe>
      <parameters>
        <parameter><name>project</name><editable>false</editable></parameter>
        <parameter><name>session</name><editable>false</editable></parameter>
        <parameter><name>tests</name><editable>false</editable></parameter>
        <parameter><name>executable</name><description>The command's path, or its name on the PATH.</description></parameter>
        <parameter><name>arguments</name><description>More arguments for `sakhar expand`.</description></parameter>
      </parameters>
      <configuration>
        <project default-value="${project}"/>
        <session default-value="${session}"/>
        <tests default-value="false"/>
        <executable default-value="sakhar">${sakhar.executable}</executable>
      </configuration>
      <requirements>
        <requirement><role>org.apache.maven.toolchain.ToolchainManager</role><field-name>toolchains</field-name></requirement>
      </requirements>
    </mojo>
    <mojo>
      <goal>expand-tests</goal>
      <description>Expands the test sources, and puts the result in their place.</description>
      <phase>generate-test-sources</phase>
      <requiresDependencyResolution>test</requiresDependencyResolution>
      <implementation>sakhar.maven.ExpandMojo</implementation>
      <language>java</language>
      <instantiationStrategy>per-lookup</instantiationStrategy>
      <threadSafe>true</threadSafe>
      <parameters>
        <parameter><name>project</name><editable>false</editable></parameter>
        <parameter><name>session</name><editable>false</editable></parameter>
        <parameter><name>tests</name><editable>false</editable></parameter>
        <parameter><name>executable</name><description>The command's path, or its name on the PATH.</description></parameter>
        <parameter><name>arguments</name><description>More arguments for `sakhar expand`.</description></parameter>
      </parameters>
      <configuration>
        <project default-value="${project}"/>
        <session default-value="${session}"/>
        <tests default-value="true"/>
        <executable default-value="sakhar">${sakhar.executable}</executable>
      </configuration>
      <requirements>
        <requirement><role>org.apache.maven.toolchain.ToolchainManager</role><field-name>toolchains</field-name></requirement>
      </requirements>
    </mojo>
  </mojos>
</plugin>
