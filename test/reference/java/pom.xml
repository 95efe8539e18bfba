<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>igsmith</groupId>
  <artifactId>reference</artifactId>
  <version>0</version>

  <dependencies>
    <!-- HL7's own engine. HAPI's hapi-fhir-validation wraps an older release of it. -->
    <dependency>
      <groupId>ca.uhn.hapi.fhir</groupId>
      <artifactId>org.hl7.fhir.validation</artifactId>
      <version>7.0.6</version>
    </dependency>
  </dependencies>
</project>
