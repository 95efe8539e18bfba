import com.google.gson.Gson;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.fhir.ucum.UcumEssenceService;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_40_N;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_50_N;
import org.hl7.fhir.model.ModelContext;
import org.hl7.fhir.model.core.CanonicalResource;
import org.hl7.fhir.model.core.CanonicalType;
import org.hl7.fhir.model.core.CodeSystem;
import org.hl7.fhir.model.core.Enumerations.CodeSystemContentMode;
import org.hl7.fhir.model.core.Parameters;
import org.hl7.fhir.model.core.StructureDefinition;
import org.hl7.fhir.model.core.VersionResolutionRules;
import org.hl7.fhir.model.utilities.formats.FhirFormat;
import org.hl7.fhir.services.elementmodel.Element;
import org.hl7.fhir.services.validation.IResourceValidator;
import org.hl7.fhir.services.validation.IValidatorResourceFetcher;
import org.hl7.fhir.services.validation.ValidatorSession;
import org.hl7.fhir.services.validation.constants.*;
import org.hl7.fhir.standalone.context.ContextUtilities;
import org.hl7.fhir.standalone.context.SimpleWorkerContext;
import org.hl7.fhir.utilities.http.ManagedWebAccess;
import org.hl7.fhir.utilities.npm.NpmPackage;
import org.hl7.fhir.utilities.validation.ValidationMessage;
import org.hl7.fhir.validation.ValidatorSettings;
import org.hl7.fhir.validation.ValidatorUtils;
import org.hl7.fhir.validation.instance.InstanceValidator;
import org.hl7.fhir.validation.instance.advisor.BasePolicyAdvisorForFullValidation;

/** HL7's validator behind a pipe: one line of JSON in, one out. It has no network and no terminology server. */
public class Reference {
  /** `packages` are folders, the FHIR core first. One of the other fields says what is asked. */
  record Request(List<String> packages, String validate, String snapshot, List<String> time) {}

  record Issue(String id, String path, String message) {}

  record Scope(SimpleWorkerContext context, InstanceValidator validator) {}

  /** In the place of the command line's fetcher, which asks the web. It finds nothing, and takes every URL on trust. */
  static class NothingOutside implements IValidatorResourceFetcher {
    public Element fetch(IResourceValidator validator, Object context, String url) {
      return null;
    }

    public boolean resolveURL(
        IResourceValidator validator, Object context, String path, String url,
        VersionResolutionRules rules, String type, boolean isCanonical, List<CanonicalType> targets) {
      return true;
    }

    public byte[] fetchRaw(IResourceValidator validator, String url) throws IOException {
      throw new IOException("There is no network.");
    }

    public IValidatorResourceFetcher setLocale(Locale locale) {
      return this;
    }

    public CanonicalResource fetchCanonicalResource(IResourceValidator validator, Object context, String url) {
      return null;
    }

    public boolean fetchesCanonicalResource(IResourceValidator validator, String url) {
      return false;
    }

    public Set<ResourceVersionInformation> fetchCanonicalResourceVersions(
        IResourceValidator validator, Object context, String url) {
      return Set.of();
    }
  }

  static final ModelContext MODEL = ModelContext.fullCoreContext();
  static final List<String> OUTSIDE_SYSTEMS =
      List.of("http://unitsofmeasure.org", "urn:ietf:bcp:47", "urn:iso:std:iso:3166", "urn:iso:std:iso:4217");
  static final int KEPT_SCOPES = Integer.getInteger("scopes", 2);
  static final Map<String, SimpleWorkerContext> cores = new HashMap<>();
  static final Map<List<String>, Scope> scopes = new LinkedHashMap<>(16, 0.75f, true);

  public static void main(String[] args) throws IOException {
    var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    ManagedWebAccess.setAccessPolicy(ManagedWebAccess.WebAccessPolicy.PROHIBITED);
    Locale.setDefault(Locale.US);
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    var gson = new Gson();
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      var request = gson.fromJson(line, Request.class);
      var scope = scopeOf(request.packages());
      try {
        out.println(gson.toJson(answer(request, scope)));
      } catch (Throwable crash) {
        var at = crash.getStackTrace();
        out.println(gson.toJson(Map.of("crash", crash + (at.length > 0 ? " at " + at[0] : ""))));
      }
    }
  }

  static Map<String, Object> answer(Request request, Scope scope) throws IOException {
    if (request.validate() != null) return Map.of("errors", errorsOf(scope, request.validate()));
    if (request.snapshot() != null) return Map.of("snapshot", snapshotOf(scope, request.snapshot()));
    long start = System.nanoTime();
    for (var text : request.time()) errorsOf(scope, text);
    return Map.of("milliseconds", (System.nanoTime() - start) / 1e6);
  }

  static List<Issue> errorsOf(Scope scope, String text) {
    var messages = new ArrayList<ValidationMessage>();
    var bytes = new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
    scope.validator().validate(null, messages, bytes, FhirFormat.JSON);
    return messages.stream()
        .filter(ValidationMessage::isError)
        .map(item -> new Issue(Objects.toString(item.getMessageId(), ""), item.getLocation(), item.getMessage()))
        .toList();
  }

  static String snapshotOf(Scope scope, String url) throws IOException {
    var profile = scope.context().fetchResource(StructureDefinition.class, url, VersionResolutionRules.defaultRule());
    if (!profile.hasSnapshot()) new ContextUtilities(scope.context()).generateSnapshot(profile);
    if (scope.context().getFHIRVersion().startsWith("5"))
      return new org.hl7.fhir.r5.formats.JsonParser().composeString(VersionConvertorFactory_50_N.convertResource(profile));
    return new org.hl7.fhir.r4.formats.JsonParser().composeString(VersionConvertorFactory_40_N.convertResource(profile));
  }

  static Scope scopeOf(List<String> packages) throws IOException {
    if (scopes.containsKey(packages)) return scopes.get(packages);
    if (scopes.size() >= KEPT_SCOPES) scopes.remove(scopes.keySet().iterator().next());
    if (!cores.containsKey(packages.get(0))) cores.put(packages.get(0), openCore(packages.get(0)));
    var context = new SimpleWorkerContext(cores.get(packages.get(0)));
    for (var folder : packages.subList(1, packages.size())) {
      var loader = ValidatorUtils.loaderForVersion(MODEL, context.getFHIRVersion());
      context.loadFromPackage(NpmPackage.fromFolder(folder), loader, false);
    }
    declareOutsideSystems(context);
    context.setCanRunWithoutTerminology(true);
    context.setNoTerminologyServer(true);
    context.setExpansionParameters(new Parameters(MODEL));

    var validator = new InstanceValidator(context, null, null, new ValidatorSession(), new ValidatorSettings());
    // As on its command line, it follows references to contained and bundled resources, and no others.
    validator.setPolicyAdvisor(new BasePolicyAdvisorForFullValidation(ReferenceValidationPolicy.IGNORE, Set.of()));
    validator.setFetcher(new NothingOutside());
    validator.setResourceIdRule(IdStatus.OPTIONAL);
    // These are its command line's -extension any, -allow-example-urls, -assumeValidRestReferences and
    // -display-issues-are-warnings.
    validator.setAnyExtensionsAllowed(true);
    validator.setAllowExamples(true);
    validator.setAssumeValidRestReferences(true);
    validator.getSettings().setDisplayWarningMode(true);
    validator.setErrorForUnknownProfiles(false);
    scopes.put(packages, new Scope(context, validator));
    return scopes.get(packages);
  }

  /** With no server, it fails every currency, unit and language in a `code` unless it is told that their systems exist. */
  static void declareOutsideSystems(SimpleWorkerContext context) {
    for (var url : OUTSIDE_SYSTEMS) {
      if (context.fetchResource(CodeSystem.class, url, VersionResolutionRules.defaultRule()) != null) continue;
      var system = new CodeSystem(MODEL).setUrl(url).setContent(CodeSystemContentMode.NOTPRESENT);
      system.setId("outside-" + OUTSIDE_SYSTEMS.indexOf(url));
      context.cacheResource(system);
    }
  }

  static SimpleWorkerContext openCore(String folder) throws IOException {
    var core = NpmPackage.fromFolder(folder);
    var context = new SimpleWorkerContext.SimpleWorkerContextBuilder(MODEL)
        .withAllowLoadingDuplicates(true)
        .withTerminologyCachePath("n/a")
        .fromPackage(core, ValidatorUtils.loaderForVersion(MODEL, core.version()), false);
    try (var units = Reference.class.getResourceAsStream("/ucum-essence.xml")) {
      context.setUcumService(new UcumEssenceService(units));
    } catch (org.fhir.ucum.UcumException error) {
      throw new IOException(error);
    }
    return context;
  }
}
