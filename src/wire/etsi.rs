//! The CAM of ETSI EN 302 637-2 V1.4.1 and the DENM of EN 302 637-3 V1.3.1, over BTP-B and GeoNetworking.

use c_its_parser::gn::{Packet, en302636_4_1 as gn};
use c_its_parser::standards::cam_1_4_1::cam_pdu_descriptions as cam;
use c_its_parser::standards::cdd_1_3_1_1::its_container as cdd;
use c_its_parser::standards::denm_1_3_1::denm_pdu_descriptions as denm;
use c_its_parser::transport::{BasicTransportBHeader, TransportHeader};
use c_its_parser::{EncodingRules, ItsMessage};

use super::units::{Said, Spot, mac_address, quantised};
use crate::sim::CarId;
use crate::v2x::Awareness;
use crate::vehicle::VehicleKind;

pub(super) const IN_RANGE: &str = "every value is clamped to its field";
pub(super) const PROTOCOL_VERSION: u8 = 2;
/// The start of 2004 in Unix time, less the five leap seconds since, which ITS time counts.
const ITS_EPOCH_MS: u64 = 1_072_915_200_000 - 5_000;
const WARNED_RADIUS_M: u16 = 1_000;
const DEFAULT_HOP_LIMIT: u8 = 10;

/// What a DENM tells of.
pub(super) struct Event {
    pub origin: CarId,
    pub number: u16,
    /// Both in Unix time.
    pub detected_ms: u64,
    pub reference_ms: u64,
    pub spot: Spot,
    /// The vehicle that made this DENM, which others may relay.
    pub teller: VehicleKind,
    pub news: News,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum News {
    EmergencyStop,
    CollisionRisk,
    /// Its origin says that the event is over.
    Cancellation,
    /// Another car says so.
    Negation,
}

pub(super) fn its_ms(unix_ms: u64) -> u64 {
    unix_ms.saturating_sub(ITS_EPOCH_MS)
}

fn station_type(kind: VehicleKind) -> gn::StationType {
    if kind == VehicleKind::Truck { gn::StationType::HeavyTruck } else { gn::StationType::PassengerCar }
}

/// In cm/s. The next value means "unavailable".
fn speed(said: &Said) -> u16 {
    quantised(said.speed_mps, 0.01, 0, 16_382) as u16
}

/// Every confidence is "unavailable".
fn position(spot: &Spot) -> cdd::ReferencePosition {
    let ellipse = cdd::PosConfidenceEllipse::new(
        cdd::SemiAxisLength(4_095),
        cdd::SemiAxisLength(4_095),
        cdd::HeadingValue(3_601),
    );
    let height = cdd::AltitudeValue(quantised(spot.height_m, 0.01, -100_000, 800_000));
    let altitude = cdd::Altitude::new(height, cdd::AltitudeConfidence::unavailable);
    cdd::ReferencePosition::new(
        cdd::Latitude(spot.latitude),
        cdd::Longitude(spot.longitude),
        ellipse,
        altitude,
    )
}

fn heading(spot: &Spot) -> cdd::Heading {
    cdd::Heading::new(cdd::HeadingValue(spot.heading(3_600)), cdd::HeadingConfidence(127))
}

fn source(said: &Said) -> gn::LongPositionVector {
    let address = gn::Address::new(false, station_type(said.body.kind), mac_address(said.car));
    let (timestamp, Spot { latitude, longitude, .. }) =
        (gn::Timestamp::from_its_timestamp(its_ms(said.unix_ms)), said.front);
    gn::LongPositionVector::try_new(
        address,
        timestamp,
        latitude,
        longitude,
        false,
        speed(said) as i16,
        said.front.heading(3_600),
    )
    .expect(IN_RANGE)
}

pub(super) type Headers = (Option<Packet<'static>>, Option<Box<TransportHeader>>);

pub(super) fn single_hop(source_position_vector: gn::LongPositionVector, class: u8, port: u16) -> Headers {
    let hop = gn::SingleHopBroadcast { source_position_vector, media_dependent_data: [0; 4] };
    let kind = gn::HeaderType::TopologicallyScopedBroadcast(gn::BroadcastType::SingleHop);
    headers((kind, gn::ExtendedHeader::SHB(hop)), class, port)
}

fn headers((kind, extended): (gn::HeaderType, gn::ExtendedHeader), class: u8, port: u16) -> Headers {
    let hops = if matches!(extended, gn::ExtendedHeader::SHB(_)) { 1 } else { DEFAULT_HOP_LIMIT };
    let lifetime = gn::Lifetime::from_milliseconds(1_000);
    let basic =
        gn::BasicHeader::try_new(1, gn::NextAfterBasic::CommonHeader, lifetime, hops).expect(IN_RANGE);
    let class = gn::TrafficClass::try_new(false, false, class).expect(IN_RANGE);
    let is_mobile = !matches!(&extended, gn::ExtendedHeader::SHB(hop) if hop.source_position_vector.gn_address.station_type == gn::StationType::RoadSideUnit);
    let common = gn::CommonHeader::from_values(gn::NextAfterCommon::BTPB, kind, class, is_mobile, 0, hops);
    let transport =
        TransportHeader::BtpB(BasicTransportBHeader { destination_port: port, destination_port_info: 0 });
    (
        Some(Packet::Unsecured { basic, common, extended: Some(extended), payload: &[] }),
        Some(transport.into()),
    )
}

/// Lights are not simulated and no path is kept, so they are off and it is empty.
fn low_frequency_container() -> cam::LowFrequencyContainer {
    cam::LowFrequencyContainer::basicVehicleContainerLowFrequency(
        cam::BasicVehicleContainerLowFrequency::new(
            cdd::VehicleRole::default,
            cdd::ExteriorLights(Default::default()),
            cdd::PathHistory(Vec::new()),
        ),
    )
}

pub(super) fn cam(said: &Said, awareness: Awareness) -> Vec<u8> {
    let length = cdd::VehicleLengthValue(quantised(said.body.length_m, 0.1, 1, 1_022) as u16);
    let accel = cdd::LongitudinalAccelerationValue(quantised(said.accel_mps2, 0.1, -160, 160) as i16);
    let motion = cam::BasicVehicleContainerHighFrequency::new(
        heading(&said.front),
        cdd::Speed::new(cdd::SpeedValue(speed(said)), cdd::SpeedConfidence(127)),
        cdd::DriveDirection::forward,
        cdd::VehicleLength::new(length, cdd::VehicleLengthConfidenceIndication::noTrailerPresent),
        cdd::VehicleWidth(quantised(said.body.width_m, 0.1, 1, 61) as u8),
        cdd::LongitudinalAcceleration::new(accel, cdd::AccelerationConfidence(102)),
        cdd::Curvature::new(cdd::CurvatureValue(1_023), cdd::CurvatureConfidence::unavailable),
        cdd::CurvatureCalculationMode::unavailable,
        cdd::YawRate::new(cdd::YawRateValue(32_767), cdd::YawRateConfidence::unavailable),
        None,
        None,
        None,
        None,
        None,
        None,
        None,
    );
    let basic =
        cam::BasicContainer::new(cdd::StationType(station_type(said.body.kind) as u8), position(&said.front));
    let parameters = cam::CamParameters::new(
        basic,
        cam::HighFrequencyContainer::basicVehicleContainerHighFrequency(motion),
        (awareness == Awareness::Full).then(low_frequency_container),
        None,
    );
    let message = cam::CoopAwareness::new(cam::GenerationDeltaTime(its_ms(said.unix_ms) as u16), parameters);
    let etsi =
        cam::CAM::new(cdd::ItsPduHeader::new(PROTOCOL_VERSION, 2, cdd::StationID(said.car.0)), message)
            .into();
    let (geonetworking, transport) = single_hop(source(said), 2, 2_001);
    ItsMessage::Cam { geonetworking, transport, etsi }.encode(EncodingRules::UPER).expect(IN_RANGE)
}

pub(super) fn denm(said: &Said, event: &Event) -> Vec<u8> {
    let (cause, termination) = match event.news {
        // A dangerous situation with the emergency brake engaged, or a risk of collision along the road.
        News::EmergencyStop => (Some(99), None),
        News::CollisionRisk => (Some(97), None),
        News::Cancellation => (None, Some(denm::Termination::isCancellation)),
        News::Negation => (None, Some(denm::Termination::isNegation)),
    };
    let management = denm::ManagementContainer::new(
        cdd::ActionID::new(cdd::StationID(event.origin.0), cdd::SequenceNumber(event.number)),
        cdd::TimestampIts(its_ms(event.detected_ms)),
        cdd::TimestampIts(its_ms(event.reference_ms)),
        termination,
        position(&event.spot),
        Some(cdd::RelevanceDistance::lessThan1000m),
        Some(cdd::RelevanceTrafficDirection::upstreamTraffic),
        denm::DEFAULT_VALIDITY.clone(),
        None,
        cdd::StationType(station_type(event.teller) as u8),
    );
    let cause = cause.map(|cause| cdd::CauseCode::new(cdd::CauseCodeType(cause), cdd::SubCauseCodeType(1)));
    let situation =
        cause.map(|cause| denm::SituationContainer::new(cdd::InformationQuality(7), cause, None, None));
    let no_path = cdd::Traces(vec![cdd::PathHistory(Vec::new())]);
    let location = situation
        .is_some()
        .then(|| denm::LocationContainer::new(None, Some(heading(&event.spot)), no_path, None));
    let message =
        denm::DecentralizedEnvironmentalNotificationMessage::new(management, situation, location, None);
    let etsi =
        denm::DENM::new(cdd::ItsPduHeader::new(PROTOCOL_VERSION, 1, cdd::StationID(said.car.0)), message)
            .into();
    let Spot { latitude, longitude, .. } = event.spot;
    let area = gn::GeoAnycast::new(said.number, source(said), latitude, longitude, WARNED_RADIUS_M, 0, 0);
    let kind = gn::HeaderType::GeoBroadcast(gn::AreaType::Circular);
    let (geonetworking, transport) = headers((kind, gn::ExtendedHeader::GBC(area)), 0, 2_002);
    ItsMessage::DenmV1 { geonetworking, transport, etsi }.encode(EncodingRules::UPER).expect(IN_RANGE)
}
