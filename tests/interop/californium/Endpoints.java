import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.config.CoapConfig;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.cose.AlgorithmID;
import org.eclipse.californium.elements.config.Configuration;
import org.eclipse.californium.elements.config.UdpConfig;
import org.eclipse.californium.oscore.HashMapCtxDB;
import org.eclipse.californium.oscore.OSCoreCoapStackFactory;
import org.eclipse.californium.oscore.OSCoreCtx;
import org.eclipse.californium.oscore.OSException;
import org.eclipse.californium.scandium.DTLSConnector;
import org.eclipse.californium.scandium.config.DtlsConfig;
import org.eclipse.californium.scandium.config.DtlsConnectorConfig;
import org.eclipse.californium.scandium.dtls.cipher.CipherSuite;
import org.eclipse.californium.scandium.dtls.cipher.XECDHECryptography.SupportedGroup;
import org.eclipse.californium.scandium.dtls.x509.SingleCertificateProvider;
import org.eclipse.californium.scandium.dtls.x509.StaticNewAdvancedCertificateVerifier;

/** An endpoint for each kind of security, each on a free port of the loopback address. */
final class Endpoints {
    private static final InetSocketAddress LOOPBACK = new InetSocketAddress("127.0.0.1", 0);

    /** The defaults, without the properties file that Californium would write. */
    private static Configuration defaults() {
        return new Configuration(
                CoapConfig.DEFINITIONS, UdpConfig.DEFINITIONS, DtlsConfig.DEFINITIONS);
    }

    private static CoapEndpoint.Builder coap() {
        return new CoapEndpoint.Builder().setConfiguration(defaults());
    }

    static CoapEndpoint plain() {
        return coap().setInetSocketAddress(LOOPBACK).build();
    }

    static CoapEndpoint oscore(String uri, byte[] secret, byte[] salt, byte[] sender,
            byte[] recipient) throws OSException {
        var contexts = new HashMapCtxDB();
        contexts.addContext(uri, new OSCoreCtx(secret, true, AlgorithmID.AES_CCM_16_64_128, sender,
                recipient, AlgorithmID.HKDF_HMAC_SHA_256, 32, salt, null, 4096));
        return coap().setInetSocketAddress(LOOPBACK)
                .setCoapStackFactory(new OSCoreCoapStackFactory())
                .setCustomCoapStackArgument(contexts)
                .build();
    }

    private static DtlsConnectorConfig.Builder dtls(String role, CipherSuite suite) {
        return DtlsConnectorConfig.builder(defaults())
                .setAddress(LOOPBACK)
                .set(DtlsConfig.DTLS_ROLE, DtlsConfig.DtlsRole.valueOf(role))
                .set(DtlsConfig.DTLS_RETRANSMISSION_TIMEOUT, 1, TimeUnit.SECONDS)
                .setAsList(DtlsConfig.DTLS_CIPHER_SUITES, suite);
    }

    private static CoapEndpoint secured(DtlsConnectorConfig.Builder config) {
        var connector = new DTLSConnector(config.build());
        connector.setAlertHandler((peer, alert) -> Pipe.tell("alert", alert.getDescription()));
        return coap().setConnector(connector).build();
    }

    static CoapEndpoint psk(String role, PskStore keys) {
        return secured(
                dtls(role, CipherSuite.TLS_PSK_WITH_AES_128_CCM_8).setAdvancedPskStore(keys));
    }

    /** It takes any peer's key and reports it, for the test to compare. */
    static CoapEndpoint rpk(String role, String algorithm, String group, byte[] pkcs8, byte[] spki)
            throws GeneralSecurityException {
        var keys = KeyFactory.getInstance(algorithm);
        var own = new SingleCertificateProvider(
                keys.generatePrivate(new PKCS8EncodedKeySpec(pkcs8)),
                keys.generatePublic(new X509EncodedKeySpec(spki)));
        return secured(dtls(role, CipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8)
                .setAsList(DtlsConfig.DTLS_CURVES, SupportedGroup.valueOf(group))
                .setCertificateIdentityProvider(own)
                .setAdvancedCertificateVerifier(
                        StaticNewAdvancedCertificateVerifier.builder().setTrustAllRPKs().build()));
    }
}
