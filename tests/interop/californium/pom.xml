<?xml version="1.0" encoding="UTF-8"?>
<!-- Only names the libraries. tests/rules.mk has Maven copy them, and compiles the peer itself. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>acecore</groupId>
  <artifactId>californium-peer</artifactId>
  <version>0</version>
  <properties>
    <californium.version>3.14.0</californium.version>
  </properties>
  <dependencies>
    <dependency>
      <groupId>org.eclipse.californium</groupId>
      <artifactId>scandium</artifactId>
      <version>${californium.version}</version>
    </dependency>
    <dependency>
      <groupId>org.eclipse.californium</groupId>
      <artifactId>cf-oscore</artifactId>
      <version>${californium.version}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <version>1.7.36</version>
    </dependency>
  </dependencies>
</project>
